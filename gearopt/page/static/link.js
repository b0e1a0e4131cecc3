// A request as the part of a link after the #, which a browser keeps to itself.

const FILE = "file:";
const LONGEST = 500_000; // characters; browsers drop much longer addresses

const toBase64 = (bytes) => btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
const fromBase64 = (text) => Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));

// Return the fragment, and whether it holds the whole request. What does not fit is named, to be uploaded again.
export function toFragment({ texts, files }) {
  const parameters = new URLSearchParams();
  let [room, isWhole] = [LONGEST, true];
  const add = (key, value) => {
    const length = value === null ? Infinity : encodeURIComponent(value).length;
    if (length > room) return (isWhole = false);
    parameters.set(key, value);
    room -= length;
    return true;
  };
  for (const [name, text] of texts) add(name, text) || parameters.set(name, `${name}.csv`);
  for (const [name, bytes] of files) add(FILE + name, bytes.length > room ? null : toBase64(bytes));
  return { fragment: `#${parameters}`, isWhole };
}

export function fromFragment(fragment) {
  const request = { texts: new Map(), files: new Map() };
  for (const [key, value] of new URLSearchParams(fragment.slice(1))) {
    if (!key.startsWith(FILE)) request.texts.set(key, value);
    else if (/^(?:[A-Za-z\d+/]{4})*(?:[A-Za-z\d+/]{2}==|[A-Za-z\d+/]{3}=)?$/.test(value)) {
      request.files.set(key.slice(FILE.length), fromBase64(value));
    }
  }
  return request;
}

from decimal import Decimal

import pytest

from gearopt.errors import InputError
from gearopt.files.documents import check_keys, read_toml, read_toml_or_json
from gearopt.files.text import read_text
from gearopt.files.writing import write_atomically


@pytest.fixture
def saved(tmp_path):
    def save(content):
        path = tmp_path / "sample"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-le", "cp1252"]
)
def test_every_encoding_reads_alike(saved, encoding, line_end):
    text = '# Größe, 20°\nInput-Speed = 0.1\n[Load]\nTOLERANCE = "±1%"\n'.replace("\n", line_end)
    expected = {"input_speed": Decimal("0.1"), "load": {"tolerance": "±1%"}}
    assert read_toml(saved(text.encode(encoding))) == expected


@pytest.mark.parametrize(
    ("name", "encoding"), [("Шестерня ведущая", "cp1251"), ("平歯車ピニオン", "cp932"), ("Größe ±½°", "cp1252")]
)
def test_names_survive_other_code_pages(saved, name, encoding):
    text = f"teeth,name\n20,{name}\n"
    assert read_text(saved(text.encode(encoding))) == text


def test_a_stray_byte_spoils_only_itself(saved):
    assert read_text(saved("Größe é ".encode() + b"\xe9")) == "Größe é \ufffd"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("top = 1\nratio = 30:1\n", 'line 2: .* Write ratio = "30:1"'),
        ("power = 20hp # motor", 'Write power = "20hp"'),
        ("teeth = 12..60", 'Write teeth = "12..60"'),
        ("module = 1,5", "decimal comma write module = 1.5"),
        ("ratio = “30”", "curly quotes"),
        ("exact = True", "exact = true"),
        ("ratio: 30", "Write ratio = 30"),
        ("input speed = 30", "Write input_speed = 30"),
        ("ratio =", "no value"),
        ('stock = "C:\\gears.csv"', "backslash"),
        ("top = 1\ntop = 2\n", "line 2: .* a second time"),
        ("top = 1\nTOP = 2", "given twice"),
        pytest.param("a = " + "[" * 5000 + "]" * 5000, "nested too deeply", id="deep list"),
        pytest.param("a" + ".a" * 100_000 + " = 1", "nested too deeply", id="deep key"),
        pytest.param("[a" + ".a" * 30 + "]", "nested too deeply", id="deep table"),
        pytest.param("a = " + "9" * 5000, "too many digits", id="long number"),
        pytest.param("#" * 1_000_001, "limit is 1 MB", id="large"),
        pytest.param(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a text file", id="picture"),
    ],
)
def test_toml_faults_are_named(saved, text, message):
    with pytest.raises(InputError, match=f"sample: .*{message}"):
        read_toml(saved(text))


@pytest.mark.parametrize(
    ("text", "message"),
    [("", "empty"), ('{\n"a": }', "line 2"), ('{"a": 1, "a": 2}', "twice"), ("[" * 100_000, "nested too deeply")],
    ids=range(4),
)
def test_json_faults_are_named(saved, text, message):
    path = saved(text)
    with pytest.raises(InputError, match=message):
        read_toml_or_json(path.rename(path.with_suffix(".json")))


def test_an_unknown_key_suggests_the_right_one():
    with pytest.raises(InputError, match="Did you mean 'tolerance'"):
        check_keys({"teeth": 1, "tolerence": 1}, ["teeth", "tolerance"])


def test_unreadable_paths(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        read_text(tmp_path / "missing")
    with pytest.raises(InputError, match="cannot be read"):
        read_text(tmp_path)
    with pytest.raises(InputError, match="folder does not exist"):
        write_atomically(tmp_path / "missing" / "file", "")


def test_writing_replaces_a_file_whole_or_not_at_all(saved, monkeypatch):
    path = saved("old")
    write_atomically(path, "20°")

    def disk_full(descriptor):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("os.fsync", disk_full)
    with pytest.raises(InputError, match="no space left"):
        write_atomically(path, "lost")
    assert path.read_bytes() == "20°".encode()
    assert list(path.parent.iterdir()) == [path]

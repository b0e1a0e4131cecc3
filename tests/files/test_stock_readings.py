"""Stock files that could be misread: they are read rightly or refused, and the reading is said back."""

import re
import zipfile

import pytest
from openpyxl import Workbook

from gearopt.errors import InputError
from gearopt.files.stock import read_stock


@pytest.fixture
def read(tmp_path):
    def read_text(text, encoding="utf-8", choice=""):
        (tmp_path / "gears.csv").write_bytes(text.encode(encoding))
        return read_stock(f"{tmp_path}/gears.csv{choice}")

    return read_text


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("Gear,N\n1,20\n2,40\n", "'N' as teeth; ignored: 'Gear'"),
        ("N,T\n1,20\n2,40\n", "'T' as teeth; ignored: 'N'"),
        ("Gear,N\nPinion,20\nWheel,40\n", "'N' as teeth; ignored: 'Gear'"),
        ('[{"gear": 1, "n": 20}, {"gear": 2, "n": 40}]', "'n' as teeth; ignored: 'gear'"),
        ("Stock #,Teeth\n1001,20\n1002,40\n", "'Stock #' as sku, 'Teeth'; ignored: none"),
        ("# of teeth,# in stock,colour\n20,1,red\n40,1,\n", "'# in stock' as quantity; ignored: 'colour'"),
        ("teeth,helix angle,name\n20,0°,Rack pinion\n40,,Pulley-side gear\n", "ignored: none"),
    ],
)
def test_the_columns_are_chosen_and_named(read, text, columns):
    stock = read(text)
    assert [(part.teeth, part.quantity) for part in stock.parts] == [(20, 1), (40, 1)]
    assert columns in stock.notes[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Gear,N\n20,2\n40,1\n", "could both give the teeth"),
        ("Gear,Size\n1,20\n2,40\n", "no teeth column"),
        ("Stock,Teeth\n1001,20\n1002,40\n", "looks like part numbers"),
        ("Teeth,Module (DP)\n20,16\n", "could be a module, a diametral pitch"),
        ("teeth,helix angle\n20,15\n", "helical"),
        ("teeth,internal\n20,False\n80,True\n", "row 3: .*a ring"),
        ("teeth,hand\n20,R\n", "helical"),
        ("teeth,name\n20,Helical gear 20T\n", "not a spur gear"),
        ("teeth,profile shift\n12,0.5\n", "shifted"),
        ("teeth,description\n20,#35 sprocket\n", "not a spur gear"),
        ("teeth,pitch,belt width\n20,5M,9\n", "sprocket or a pulley"),
        ("Timing pulleys\nteeth,qty\n20,1\n", "sprockets or pulleys"),
    ],
)
def test_what_would_be_misread_is_refused(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("小齿轮", "gbk"),
        ("Koło zębate małe", "cp1250"),
        ("평기어", "cp949"),
        ("歯車です", "cp932"),
        ("Größe", "cp1252"),
    ],
)
def test_a_guessed_encoding_is_owned_up_to(read, name, encoding):
    stock = read(f"name,teeth\n{name},20\n", encoding)
    assert stock.parts[0].name == name
    assert f"guessed to be {encoding}" in stock.notes[1]


def test_an_encoding_can_be_stated(read):
    stock = read("name,teeth\nvětší,20\n", "cp1250", "#cp1250")
    assert (stock.parts[0].name, len(stock.notes)) == ("větší", 1)
    with pytest.raises(InputError, match="not text in klingon"):
        read("teeth\n20\n", choice="#klingon")


def test_files_and_lists_add_up_and_keep_their_clusters_apart(tmp_path):
    (tmp_path / "a.csv").write_text("teeth,cluster\n20,A\n30,A\n50,\n")
    (tmp_path / "b.csv").write_text("teeth,cluster\n21,A\n31,A\n")
    stock = read_stock(["a.csv", "50,60", "b.csv"], folder=tmp_path)
    assert [(first.teeth, second.teeth) for first, second in stock.clusters] == [(20, 30), (21, 31)]
    assert [(part.teeth, part.quantity) for part in stock.parts if not part.cluster] == [(50, 2), (60, 1)]


def workbook(tmp_path, rows, rewrite, merged=None):
    """Save a workbook, with its sheet's XML rewritten as another program would write it."""
    book = Workbook()
    for row in rows:
        book.active.append(row)
    if merged:
        book.active.merge_cells(merged)
    book.save(tmp_path / "plain.xlsx")
    with zipfile.ZipFile(tmp_path / "plain.xlsx") as plain, zipfile.ZipFile(tmp_path / "gears.xlsx", "w") as other:
        for name in plain.namelist():
            other.writestr(name, rewrite(plain.read(name).decode()) if "worksheets/" in name else plain.read(name))
    return tmp_path / "gears.xlsx"


def prefixed(xml):
    return re.sub(r"<(/?)(?=\w)", r"<\1x:", xml).replace("xmlns=", "xmlns:x=")


def test_merged_cells_are_found_however_the_xml_is_spelt(tmp_path):
    path = workbook(tmp_path, [["module", "teeth"], [2, 20], [None, 40]], prefixed, "A2:A3")
    assert [part.module_mm for part in read_stock(path).parts] == [2, 2]


@pytest.mark.parametrize("rewrite", [prefixed, lambda xml: re.sub("</f><v ?/?>(</v>)?", "</f><v>0</v>", xml)])
def test_a_formula_that_was_never_calculated_is_named(tmp_path, rewrite):
    with pytest.raises(InputError, match=r"row 2: qty: the formula '=1\+1' was never calculated"):
        read_stock(workbook(tmp_path, [["teeth", "qty"], [20, "=1+1"]], rewrite))


def test_the_strict_format_is_named(tmp_path):
    def strict(xml):
        return xml.replace("schemas.openxmlformats.org/spreadsheetml/2006", "purl.oclc.org/ooxml/spreadsheetml")

    with pytest.raises(InputError, match="Strict Open XML"):
        read_stock(workbook(tmp_path, [["teeth"], [20]], strict))

import json
from datetime import date
from fractions import Fraction as F

import pytest
from openpyxl import Workbook

from gearopt.errors import InputError
from gearopt.files.stock import read_stock
from gearopt.files.tables import MAX_ROWS
from gearopt.request.stock import Part, Stock

DRAWER = Stock((Part(20, 2, F("1.25")), Part(40, 1, F("1.25"))))


@pytest.fixture
def read(tmp_path):
    def save_and_read(text, encoding="utf-8", unlimited=False):
        path = tmp_path / "gears.csv"
        path.write_bytes(text.encode(encoding))
        return read_stock(path, unlimited)

    return save_and_read


def workbook(folder, merge=None, **sheets):
    book = Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        if merge:
            sheet.merge_cells(merge)
    book.save(folder / "gears.xlsx")
    return folder / "gears.xlsx"


def counts(stock):
    return [(part.teeth, part.quantity) for part in stock.parts]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        "teeth,quantity,module\n20,2,1.25\n40,1,1.25\n",
        "Z\tQTY\tMod\r\n20T\t2 pcs\tM1.25\r\n40T\t\t1.25 mm\r\n",
        "Meine Räder, 2024;;\n\nZähne;Anzahl;Modul [mm]\n20;2;1,25\n;;\n40;1;1,250\nSumme;3;\n",
        'sep=,\n"No. of teeth","Count","Module","Notes"\n20,2,"1,25","worn\n""a bit"""\n40,1,1.25,\n',
        "Gears\nUpdated,2024\nteeth,m\n20,1.25\n40,1.25\nteeth,m\n# spare\n20,1.25\n",
        "teeth  qty  module\n20     2    1.25\n40     1    1.25\n",
        "teeth|quantitiy|pitch\n20|2|M1.25\n30|0|M1\n40|1|1.25 mod\n",
        "teeth,qty,module,dp,pitch diameter\n20,2,1.25,20.3,25\n40,1,,20.32,50\n",
        '[{"Teeth": 20, "qty": 2, "module": 1.25, "tags": ["a"]}, {"z": "40", "module_mm": "1,25"}]',
        '{"title": "Lathe", "module": 1.25, "gears": [20, 20, 40]}',
        '[["teeth", "module"], [20, 1.25], [20, 1.25], [40, 1.25]]',
    ],
)
def test_files_as_people_save_them(read, text, encoding):
    assert read(text, encoding) == DRAWER


@pytest.mark.parametrize(
    "source",
    ["20,20,30", "20 20 30", "20T; 20 T; 30T", "[20, 20, 30]", "20x2, 30", "2 × 20,30", [20, "20T", 30],
     {20: 2, 30: 1}, [{"teeth": 20, "qty": 2}, 30]],
)  # fmt: skip
def test_lists(source):
    assert counts(read_stock(source)) == [(20, 2), (30, 1)]


@pytest.mark.parametrize("text", ["20\n20\n30\n", "20,20,30", "20 20 30\n", "# lathe\n20\n20\n30", "Teeth\n20\n20\n30"])
def test_a_file_of_tooth_counts_alone(read, text):
    assert counts(read(text)) == [(20, 2), (30, 1)]


def test_a_catalogue_has_any_number_of_each(read):
    assert counts(read("teeth,qty\n20,0\n30,in stock\n", unlimited=True)) == [(20, None), (30, None)]
    assert counts(read_stock("20..22", unlimited=True)) == [(20, None), (21, None), (22, None)]


def test_every_field(read):
    stock = read(
        "Part No.,Name,Teeth,DP,PA,Unit price ($),Bore,Face width (in),Material,URL\n"
        'S-1,Pinion,12,20,14.5°,"$1,204.50",1/2" Hex,3/8,steel,x\n'
    )
    assert stock.parts == (Part(12, 1, F("1.27"), 14.5, "Pinion (S-1)", 1204.5, '1/2" Hex', 9.525, "steel"),)


def test_a_row_of_units_applies_to_its_columns(read):
    assert read("teeth,width\n-,[in]\n20,0.5\n").parts[0].face_width_mm == 12.7


def test_clusters(read):
    stock = read("teeth,module,price,cluster\n20/40,1/1.5,9,\n20/40,1/1.5,9,\n20/40,2,,\n15,1,5,A\n45,1,,A\n")
    found = [[(part.teeth, part.quantity, part.module_mm, part.price) for part in pair] for pair in stock.clusters]
    assert found == [
        [(20, 2, 1, 9), (40, 2, 1.5, 0)],
        [(20, 1, 2, None), (40, 1, 2, None)],
        [(15, 1, 1, 5), (45, 1, 1, 0)],
    ]


def test_a_saved_stock_reopens_the_same(read):
    stock = read("teeth,qty,dp,price,name,pa,width\n20/40,2,48,9,A,20,5\n30,any,,,,,\n")
    rows = json.loads(json.dumps(stock.to_json()))
    assert Stock.from_json(rows) == read_stock(rows) == stock
    with pytest.raises(InputError, match="row 1: teeth"):
        Stock.from_json([{"teeth": None}])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Title\n\nteeth,qty\n20,1\n\nabc,1\n", "row 6: teeth: 'abc' is not a number"),
        ("teeth,qty\n20.5,1\n30,-1\n,4\n", "(?s)3 rows.*row 2.*whole.*row 3.*range.*row 4.*no tooth count"),
        ("size;colour\n20;red\n", "no teeth column. Its columns are: 'size', 'colour'"),
        ("Part name,Outer size\nA,20\n", "columns are: 'Part name', 'Outer size'"),
        ('[{"size": 20}]', "row 1: .*columns are: 'size'"),
        ("20,2\n30,1\n", "no teeth column"),
        ("20\nabc\n", "row 2"),
        ("teeth,module\n20,1,5\n", "row 2: .*decimal comma"),
        ("teeth;price\n20;1,250\n", "row 2: price: .*decimal comma"),
        ("teeth;price\n20;12,50\n30;1.250\n", "row 3: .*thousands"),
        ("teeth,pitch\n20,32\n", "row 2: pitch: '32' could be a module"),
        ("teeth,module,dp\n20,1,20\n", "row 2: .*different tooth sizes"),
        ("teeth,pa\n20,200\n", "row 2: pa: .*out of range"),
        ("teeth,z\n20,30\n", "both give the teeth"),
        ('teeth,name\n20,"open\n30,b\n', "row 2: a quote"),
        ("teeth,type\n20,spur\n30,Bevel\n", "row 3: type"),
        ("teeth,cluster\n20,A\n30,\n", "row 2: the cluster 'A'.* has 1"),
        ("teeth,cluster,qty\n20,A,1\n30,A,2\n", "row 2, row 3: .*same quantity"),
        ("teeth\n20/30/40\n", "only two"),
        ("teeth,qty\n", "no gears"),
        ("", "no gears"),
        ("PK\x03\x04 damaged", "not a readable xlsx"),
    ],
)
def test_faults_are_named(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("source", "message"),
    [("20,abc", "item 2"), ("20x30", "either number"), ("0", "out of range"),
    ("20 gears.csv", "no such file"),
     ("", "no gears"), ([20, None], "row 2"), (True, "not a number"), (2.5, "a file or a list")],
)  # fmt: skip
def test_bad_lists(source, message):
    with pytest.raises(InputError, match=message):
        read_stock(source)


def test_the_row_limit(read):
    assert counts(read("teeth\n" + "20\n" * 20_000)) == [(20, 20_000)]
    with pytest.raises(InputError, match="limit is 50,000"):
        read("teeth\n" + "20\n" * (MAX_ROWS + 1))


def test_a_workbook_with_notes_a_title_and_a_merged_module(tmp_path):
    rows = [["My gears"], [], [None, "Teeth", "Qty", "Module"], [None, 20.0, 2, 1.25], [None, "40T", 1]]
    assert read_stock(workbook(tmp_path, "D4:D5", Notes=[["Counted in May"]], Gears=rows)) == DRAWER


def test_one_of_several_sheets_must_be_chosen(tmp_path):
    path = workbook(tmp_path, Owned=[["teeth"], [20]], Wanted=[["teeth"], [127]])
    with pytest.raises(InputError, match="'Owned', 'Wanted'"):
        read_stock(path)
    assert counts(read_stock(f"{path}#Wanted")) == [(127, 1)]


@pytest.mark.parametrize(("row", "message"), [([date(2024, 12, 30), 1], "is a date"), ([20, "=1+1"], "formula")])
def test_cells_that_a_spreadsheet_changed(tmp_path, row, message):
    with pytest.raises(InputError, match=f"row 2: .*{message}"):
        read_stock(workbook(tmp_path, Gears=[["teeth", "qty"], row]))

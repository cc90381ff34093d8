"""Workbooks that openpyxl, xlwt and odfpy write, beside the CSV of the same rows."""

import csv
import io
import random
import subprocess
import zipfile
from datetime import date, datetime, time, timedelta

import openpyxl
import pytest
import xlwt
from msoffcrypto.format.ooxml import OOXMLFile
from odf import opendocument, table, text


def write_xlsx(path, sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)


def write_xls(path, sheets):
    formats = {datetime: "yyyy-mm-dd hh:mm", date: "m/d/yy", time: "hh:mm:ss"}
    styles = {kind: xlwt.easyxf(num_format_str=shown) for kind, shown in formats.items()}
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for number, row in enumerate(rows):
            for column, value in enumerate(row):
                if value is not None:
                    sheet.write(number, column, value, styles.get(type(value), xlwt.Style.default_style))
    book.save(path)


def ods_cell(value, **attributes):
    match value:
        case None:
            return table.TableCell(**attributes)
        case bool():
            return table.TableCell(valuetype="boolean", booleanvalue=str(value).lower(), **attributes)
        case int() | float():
            return table.TableCell(valuetype="float", value=value, **attributes)
        case date():
            return table.TableCell(valuetype="date", datevalue=value.isoformat(), **attributes)
        case time():
            return table.TableCell(valuetype="time", timevalue=value.strftime("PT%HH%MM%SS"), **attributes)
    cell = table.TableCell(valuetype="string", **attributes)
    for line in value.split("\n"):
        cell.addElement(text.P(text=line))
    return cell


def write_ods(path, sheets, row_repeats=1, column_repeats=1):
    book = opendocument.OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        sheet = table.Table(name=name)
        for row in rows:
            element = table.TableRow(numberrowsrepeated=row_repeats)
            for value in row:
                element.addElement(ods_cell(value, numbercolumnsrepeated=column_repeats))
            sheet.addElement(element)
        # LibreOffice pads a sheet that has a style to its full size.
        padding = table.TableRow(numberrowsrepeated=1_000_000)
        padding.addElement(ods_cell(None, numbercolumnsrepeated=16_384))
        sheet.addElement(padding)
        book.spreadsheet.addElement(sheet)
    book.save(str(path))


WRITERS = {"xlsx": write_xlsx, "xls": write_xls, "ods": write_ods}


@pytest.fixture(params=WRITERS)
def save(request, tmp_path):
    """Writes the sheets to the file `book`."""
    return lambda sheets: WRITERS[request.param](tmp_path / "book", sheets)


@pytest.fixture
def stderr_of(binary, tmp_path):
    def stderr_of(line, status=1):
        done = subprocess.run([binary, *line.split()], cwd=tmp_path, capture_output=True, text=True, timeout=30)
        assert done.returncode == status, done.stderr
        return done.stderr

    return stderr_of


HEADER = ["id", "name", "price", "day", "at", "clock", "paid"]


def drawn_rows():
    draw = random.Random(1)
    names = ["Ann", "007", "é, ü", 'say "hi"', "two\nlines", "a;b", "C:\\new", None]
    start = datetime(2024, 2, 27)
    return [
        [
            draw.choice([draw.randrange(-5, 90), 2**53 - draw.randrange(1, 9)]),
            draw.choice(names),
            draw.choice([draw.randrange(500) / 8, 0.1 + 0.2, 0.3, None]),
            start.date() + timedelta(days=draw.randrange(6)),
            start + timedelta(seconds=draw.choice([0, draw.randrange(400_000)])),
            time(draw.randrange(1, 24), 30),
            draw.choice([True, False, None]),
        ]
        for _ in range(400)
    ]


def as_saved(value):
    match value:
        case bool():
            return str(value).upper()
        case float():
            return f"{value:.15g}"
    return value


@pytest.mark.parametrize(
    "title", [[], [["Orders, by day"], [], ["Printed", None, None, datetime(2024, 3, 5, 9, 30)], []]], ids=["", "title"]
)
def test_a_sheet_counts_as_its_csv(save, hllc, tmp_path, title):
    rows = drawn_rows()
    save({"Orders": [*title, HEADER, *rows], "Empty": []})
    with open(tmp_path / "saved.csv", "w", newline="") as saved:
        csv.writer(saved).writerows([as_saved(value) for value in row] for row in [HEADER, *rows])
    for line in [
        *[f"freq FILE -c {name}" for name in HEADER],
        "count FILE -c id --by at:day,day:month --where price>9 --exact --rows",
        "sketch FILE --all-cols -o -",
    ]:
        expected = hllc(line.replace("FILE", "saved.csv"))
        assert hllc(line.replace("FILE", "book")) == expected, line
    assert hllc(line.replace("FILE", "-"), stdin=(tmp_path / "book").read_bytes()) == expected


def test_a_sheet_is_picked_by_name_or_number(save, hllc, stderr_of):
    save({"Jan": [["u"], [1]], "Notes": [], "Feb": [["u"], [1], [2]], "1": [["u"], [1], [2], [3]]})
    assert "several sheets have data: 'Jan', 'Feb', '1'; pick one with --sheet" in stderr_of("count book -c u")
    assert "no sheet 'Mar'; the sheets are 'Jan', 'Notes', 'Feb', '1'" in stderr_of("count book -c u --sheet Mar")
    for sheet, count in [("Jan", 1), ("feb", 2), ("3", 2), ("1", 3), ("Notes", 0)]:
        assert int(hllc(f"count book -c u --sheet {sheet}")) == count


def test_a_workbook_may_be_in_a_folder_an_archive_or_a_bucket(save, hllc, tmp_path, s3):
    save({"Sheet": [[], [None, "u"], [None, 1], [None, 2]]})
    book = (tmp_path / "book").read_bytes()
    (tmp_path / "other.csv").write_text("u;v\n2;0\n3;0\n")
    (tmp_path / "~$book").write_bytes(b"\x05Owner\x00\x00")
    with zipfile.ZipFile(tmp_path / "delivery.zip", "w") as archive:
        archive.writestr("book.xlsx", book)
    assert hllc("count . -c u -d ; --rows") == b"distinct,values,rows\n3,6,6\n"
    s3.put("book", book)
    s3.run("count URL/book -c u -q").prints(2)


def test_a_column_that_has_lost_its_values_gets_a_warning(stderr_of, tmp_path):
    write_xlsx(tmp_path / "book", {"Sheet": [["u", "sum", "long"], [1, "=A2+1", 10**18 + 1], [2, "=A3+1", 10**18]]})
    assert stderr_of("count book -c u --strict", status=0) == ""
    assert "cell B2 has a formula" in stderr_of("count book -c sum --strict")
    assert "cell C2 is too long a number" in stderr_of("count book -c long --strict")


def test_a_number_has_a_dot_whatever_the_decimal_mark_of_text(save, hllc):
    save({"Sheet": [["u"], [1.234], [2.345]]})
    assert hllc("count book -c u -w u>2 --decimal-mark comma") == b"1\n"


def test_dates_from_1904(hllc, tmp_path):
    book = openpyxl.Workbook()
    book.epoch = openpyxl.utils.datetime.CALENDAR_MAC_1904
    for row in [["day", "took"], [date(2024, 2, 29), timedelta(hours=30, milliseconds=500)]]:
        book.active.append(row)
    book.save(tmp_path / "book")
    assert hllc("freq book -c day,took").splitlines()[1] == b"2024-02-29,30:00:00.5,1"


def rewrite(path, change):
    with zipfile.ZipFile(io.BytesIO(path.read_bytes())) as old, zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, change(name, old.read(name)))


def test_an_encrypted_workbook_is_refused(stderr_of, tmp_path):
    write_xlsx(tmp_path / "plain", {"Sheet": [["u"], [1]]})
    with open(tmp_path / "plain", "rb") as plain, open(tmp_path / "book", "wb") as book:
        OOXMLFile(plain).encrypt("password", book)
    assert "the workbook is encrypted" in stderr_of("count book -c u")

    def encrypt(name, content):
        if name == "content.xml":
            return random.Random(1).randbytes(500)
        entry = b'<manifest:file-entry manifest:full-path="content.xml"><manifest:encryption-data>'
        end = b"</manifest:encryption-data></manifest:file-entry></manifest:manifest>"
        return content.replace(b"</manifest:manifest>", entry + end)

    write_ods(tmp_path / "book", {"Sheet": [["u"], [1]]})
    rewrite(tmp_path / "book", encrypt)
    assert "the workbook is encrypted" in stderr_of("count book -c u")


def test_an_oversized_workbook_is_refused(stderr_of, tmp_path):
    path = tmp_path / "book"
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = "u"
    book.save(path)
    assert "too large" in stderr_of("count book -c u")

    write_xlsx(path, {"Sheet": [["u"], [1]]})
    rewrite(path, lambda name, content: content + b" " * 5_000_000 * name.endswith("sheet1.xml"))
    assert "raise --max-record-size" in stderr_of("count book -c u --max-record-size 1M")
    assert "raise --memory" in stderr_of("count book -c u --memory 4M")

    write_ods(path, {"Sheet": [["u"]]}, row_repeats=1_000_000, column_repeats=90)
    assert "too large" in stderr_of("count book -c u")
    write_ods(path, {"Sheet": [["u"], ["v"]]}, row_repeats=1_048_576)
    assert "more than 1048576 rows" in stderr_of("count book -c u")


def test_damage_is_an_error_or_changes_nothing(save, hllc, binary, tmp_path):
    save({"Orders": [HEADER, *drawn_rows()]})
    whole = (tmp_path / "book").read_bytes()
    expected = hllc("count book -c id --rows")
    for length in range(600, len(whole), len(whole) // 20):
        done = subprocess.run([binary, "count", "-c", "id", "--rows"], input=whole[:length], capture_output=True)
        assert (done.returncode, done.stdout) in [(1, b""), (0, expected)], (length, done.stderr)

"""Lines as rows of cells, and rows that are no records."""

import pytest

from support.readings import ten_minutes, workbook


def test_a_few_bad_cells_and_rows_are_kept_as_rejects(read):
    cells = ["5,10"] * 60
    cells[3], cells[7], cells[9] = "five,20", "5", "5,1,20"
    found = read("Mast\n\n" + ten_minutes(cells, "time,ws,wd"))
    assert [(reject.line, reject.text[17:]) for reject in found.reading.rejects] == [
        (7, "five,20"),
        (13, "5,1,20"),
    ]
    assert (len(found.values("ws")), len(found.values("wd"))) == (58, 58)


def test_over_five_percent_of_bad_rows_refuse_the_file(read):
    message = read.refusal(ten_minutes([5] * 56 + ["x"] * 4))
    assert "line 58, column 'speed': 'x' is not a number; 4 of 60 rows" in message


@pytest.mark.parametrize("header", ["time,speed", "Nr,202001,202002"])
def test_decimal_commas_without_quotes_are_refused(read, header):
    assert "decimal comma" in read.refusal(f"{header}\n2020-01-13,5,5,6,5\n")


@pytest.mark.parametrize("cut", [1, 2, 3, 6, 9])
def test_a_cut_off_last_line_is_not_a_shorter_number(read, cut):
    found = read(ten_minutes(["12.25"] * 40).rstrip()[:-cut])
    assert list(found.values("speed").values()) == [12.25] * 39
    assert [reject.line for reject in found.reading.rejects] == [41]


def test_a_whole_last_line_needs_no_line_end(read):
    values = read(ten_minutes([5.25, 6.75, 7.15, 8.5]).rstrip()).values("speed")
    assert list(values.values()) == [5.25, 6.75, 7.15, 8.5]


def test_a_stray_quote_takes_no_digit_and_no_later_row(read):
    cells = [12.25] * 80
    cells[60] = '"12.25'
    assert list(read(ten_minutes(cells)).values("speed").values()) == [12.25] * 80


def test_lost_bytes_do_not_close_up_a_number(read):
    assert "not a number" in read.refusal(ten_minutes([5.5, "1\0\0.5", *[6.5] * 5]))


def test_totals_notes_and_repeated_headers_are_no_records(read):
    text = (
        'Report\nID,Month,"Energy\n(kWh)"\nMax 2,202001,10\n\nTotal,202001,10\n'
        'ID,Month,"Energy\n(kWh)"\n# checked\nT2,202001,30\n,,40\n\nSource: the meter\n'
    )
    assert read.rows("production", "asset_id energy_kwh", text) == [("Max 2", 10), ("T2", 30)]
    assert not read(text).reading.rejects


def test_a_second_table_does_not_land_under_the_first_header(read):
    text = ten_minutes(["5,10"] * 50, "time,ws,wd") + ten_minutes(["10,5"] * 50, "time,wd,ws")
    assert "line 52: a second header" in read.refusal(text)


def test_lines_of_a_workbook_are_its_rows(read):
    rows = [[], [], ["ID", "Month", "Energy"], [1, 202001, "much"]]
    assert "line 4, column 'Energy'" in read.refusal(workbook(a=rows), "a.xlsx")


def test_accents_in_a_workbook_are_composed(read):
    book = workbook(a=[["ID", "Month", "Energy"], ["A\u030asen", 202001, 5]])
    assert read.rows("production", "asset_id", book, "a.xlsx") == [("Åsen",)]


def test_aligned_text(read):
    text = "Date        Time   Wind speed\n2020-01-13  00:00  5,5\n2020-01-13  00:10  12,0\n"
    assert list(read(text, "a.txt").values("Wind speed").values()) == [5.5, 12]

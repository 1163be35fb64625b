import random
from decimal import Decimal as D
from fractions import Fraction as F

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import haversack as hv
from haversack.io import table
from tests.io.reading import noticed, one_column, read


@pytest.mark.parametrize(
    ("header", "cells", "numbers", "notice"),
    [
        ("amount", ["$ 450.00", " $ -   ", "$ (300.00)", "–", "— "], [450, 0, -300, 0, 0], "dash"),
        ("amount", ["1.200,- €", "12,-", "7,50 €", "- €"], [1200, 12, D("7.5"), 0], "dash"),
        ("amount", ["450.00", "125.50 CR", "3.00cr"], [450, D("-125.5"), -3], "CR were read as negative"),
        ("amount", ["450.00", "20.00 DR"], [450, -20], "DR were read as negative"),
        ("amount", ["1,450.00 Dr", "20.00 Cr", "CR 1"], [1450, -20, -1], "CR were read as negative"),
        ("amount", ["5 CR", "6 CR"], [5, 6], "every amount"),
        ("length", ["23 1/2", "11-3/4", "30", "7/8", "2½", "-1 1/2"], [23.5, 11.75, 30, 0.875, 2.5, -1.5], None),
        ("length", ["1/3", "2 1/2", "0.1"], [F(1, 3), F(5, 2), F(1, 10)], None),
        ("length", ['23 1/2"', "4 in", "6 inches"], [23.5, 4, 6], None),
        ("weight", ["1,5 kg", "20kg", "3 KG", "0"], [1.5, 20, 3, 0], None),
        ("value", ["12.5%", "-3 %", "(4%)"], [12.5, -3, -4], None),
        ("size", ["12 m2", "7 m²"], [12, 7], None),
        ("length", ["12 m", "7m"], [12, 7], None),
        ("size", ["1.5G", "700M", "4.0K", "512"], [1.5 * 2**30, 700 * 2**20, 4096, 512], "bytes"),
        ("size", ["700 MB", "1.2 GB", "2 KiB", "9 B", "3Mi"], [7e8, 1.2e9, 2048, 9, 3 * 2**20], "1 GB ="),
        ("size", ["4.1k", "2M"], [4100, 2e6], "bytes"),
        ("cost", ["1.2M", "500K", "950"], [1.2e6, 5e5, 950], "M = 1,000,000"),
        ("Value", ["1.5M", "700K"], [1.5e6, 7e5], "K = 1,000"),
        ("value", ["£1.2m", "£3bn"], [1.2e6, 3e9], "m = 1,000,000"),
        (
            "duration",
            ["1:23:45", "90s", "2m", "1h 30m", "250 ms", "4:05"],
            [5025, 90, 120, 5400, 0.25, 245],
            "seconds",
        ),
        (
            "duration",
            ["1m30.5s", "0 days 00:01:30.250000", "1-02:00:00", "PT1H2S"],
            [90.5, 90.25, 93600, 3602],
            "seconds",
        ),
        ("duration", ["5m", "7m"], [300, 420], "seconds"),
        ("hours", ["1:30", "0:45"], [5400, 2700], "an hour and a half"),
    ],
)
def test_numbers_as_people_write_them(header, cells, numbers, notice):
    instance = one_column(header, *cells)
    assert instance.weights.tolist() == numbers
    assert noticed(instance, notice) if notice else not instance.notices


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (["3 kg", "400 g"], r"line 3.*mixed units \(g, kg\)"),
        (["3 kg", "4"], "line 3.*'4' has no unit"),
        (["700 MB", "4"], "has no unit"),
        (["8 ft", "6 in"], "line 3.*mixed"),
        (["90s", "2 GB"], "mixed units"),
        (["5", "01/02"], "not a number"),
        (["5", "3/2024"], "not a number"),
        (["0:10", "1:75"], "line 3.*not a number"),
        (["5", ""], "line 3.*empty; --skip-empty"),
        (["5", "NA"], "--skip-empty"),
        (["5", "#DIV/0!"], "spreadsheet error #DIV/0!"),
    ],
)
def test_what_could_be_misread_is_refused(cells, message):
    with pytest.raises(hv.InputError, match=message):
        one_column("weight", *cells)


@pytest.mark.parametrize(
    "content", ["23 1/2\n11 3/4\n", "23,5 kg\n11,75 kg\n", "length\n23 1/2\n11 3/4\n", "23½\n11¾"]
)
def test_a_list_is_not_split_inside_its_numbers(content):
    assert read(content).weights.tolist() == [23.5, 11.75]


@pytest.mark.parametrize(
    ("header", "cells", "typed", "capacity"),
    [
        ("size", ["1.2G", "700M"], "4.5G", 4.5 * 2**30),
        ("size", ["1.2G", "700M"], "4.7 GB", 4.7e9),
        ("size", ["700 MB", "300 MB"], "800", 8e8),
        ("size", ["700 MB", "1 GB"], "2G", 2e9),
        ("size", ["700", "300"], "1.5K", 1536),
        ("Size (MB)", ["700", "300"], "4.7GB", 4700),
        ("size_MiB", ["700", "300"], "2G", 2048),
        ("cost", ["700", "300"], "1.5M", 1.5e6),
        ("weight", ["700", "300"], "2k", 2000),
        ("time", ["7", "3"], "10m", 600),
        ("value", ["7", "3"], "1:00:30", 3630),
        ("duration_ms", ["7", "3"], "2s", 2000),
        ("minutes", ["7", "3"], "100s", F(5, 3)),
        ("hours", ["7", "3"], "7:30", 7.5),
        ("hours", ["1:30", "0:45"], "8", 8 * 3600),
        ("task", ["90m", "30m"], "2h", 120),
        ("weight", ["3 kg", "4 kg"], "5 kgs", 5),
        ("value", ["30%", "40%"], "50%", 50),
        ("share (%)", ["0.15", "0.7"], "85%", D("0.85")),
        ("Hours worked", ["1.5", "7.75"], "8h", 8),
        ("Duration (h:mm)", ["1:30", "7:45"], "8:00", 8 * 3600),
        ("MB used", ["700", "1500"], "2GB", 2000),
        ("Amount (k€)", ["500", "700"], "1M", 1000),
        ("Cost ($M)", ["2", "7"], "5M", 5),
        ("length", ["30", "40"], "95 7/8", 95.875),
        ("amount", ["30", "40 CR"], "10 CR", -10),
        ("amount", ["30", "40"], "0.30000000000000004", D("0.3")),
    ],
)
def test_a_flag_is_read_on_its_columns_scale(header, cells, typed, capacity):
    assert one_column(header, *cells, capacity=typed).capacity == capacity


@pytest.mark.parametrize(
    ("header", "cell", "typed", "message"),
    [
        ("weight", "3 kg", "500 g", "in g, but the file is in kg"),
        ("Weight (kg)", "3", "2 t", "in t, but the file is in kg"),
        ("length", "3 in", "8 ft", "in ft, but the file is in in"),
        ("size", "3G", "1h", "the file is in bytes"),
        ("value", "30", "50%", "no % sign"),
        ("Length (in)", "3", "8 ft", "in ft, but the file is in in"),
        ("length", "6 ft", "96 in", "in in, but the file is in ft"),
        ("duration", "1:30:00", "8:00", "hours or minutes"),
        ("value", "3", "10m", "minutes, metres or millions"),
        ("value", "3", "-", "not a number"),
    ],
)
def test_a_flag_in_another_unit_is_refused(header, cell, typed, message):
    with pytest.raises(hv.InputError, match=message):
        one_column(header, cell, cell, capacity=typed)


def test_quoted_commas_between_commas_are_thousands():
    content = 'project,votes,cost\nPark,900,"210,000"\nPool,700,"135,000"\n'
    instance = read(content, capacity="300,000")
    assert (instance.weights.tolist(), instance.capacity) == ([210_000, 135_000], 300_000)
    assert noticed(instance, "thousands") and read(content, decimal=",").weights.tolist() == [210, 135]


@pytest.mark.parametrize(
    ("noisy", "meant"),
    [
        ("30.299999999999997", "30.3"),
        ("-0.30000000000000004", "-0.3"),
        (repr(1000.1 - 1000), "0.1"),
        (repr(300000.1 - 300000), "0.1"),
        (repr(float(np.float32(1234.56))), "1234.56"),
        (repr(0.1 + 0.2 - 0.3), "0"),
        (f"{30.3:.18e}", "30.3"),
        (repr(123456789.1 + 0.1), "123456789.2"),
        (repr(float(np.float32(30.3))), "30.3"),
    ],
)
@pytest.mark.parametrize(
    "form", ["name,value\na,{}\nb,1234567.5\n", "[{}, 1234567.5]", "name;value\na;{} €\nb;1234567.5 €"]
)
def test_float_noise_is_rounded_with_a_notice(noisy, meant, form):
    instance = read(form.format(noisy))
    assert instance.weights.tolist() == [D(meant), D("1234567.5")] and noticed(instance, "--keep-digits")


def test_digits_that_are_meant_stay():
    meant = ["0.3333333333333333", "1000000000000.01", "1.00000000000001", "0.10000000000000000001", "1e-12"]
    for cell in meant:
        assert one_column("value", cell, "2", "3").weights[0] == D(cell)
    assert one_column("value", "30.299999999999997", "2", keep_digits=True).weights[0] == D("30.299999999999997")
    measured = [*(repr(random.Random(seed).random()) for seed in range(20)), "0.30000000000000004"]
    assert one_column("value", *measured).weights.tolist() == list(map(D, measured))


@given(st.lists(st.tuples(st.integers(-(10**9), 10**9), st.integers(1, 50)), min_size=1, max_size=8))
def test_products_of_prices_come_back_as_cents(lines):
    cells = [repr(cents / 100 * count) for cents, count in lines]
    assert one_column("amount", *cells, "0.25").weights.tolist()[:-1] == [
        D(cents * count) / 100 for cents, count in lines
    ]


@given(st.lists(st.integers(-(10**22), 10**22) | st.integers(-2000, 2000), min_size=1, max_size=30), st.booleans())
def test_every_cell_keeps_its_own_digits_across_blocks(cents, german):
    numbers = [D(f"{each}e-2") for each in cents]
    cells = [f"{number:,.2f} €".translate(str.maketrans(".,", ",.") if german else {}) for number in numbers]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("haversack.io.formats.lines.BLOCK_CELLS", 6)
        patch.setattr(table, "BLOCK_CELLS", 6)
        assert one_column("amount", *cells).weights.tolist() == numbers


def test_a_unit_that_the_file_does_not_confirm_is_mentioned():
    assert noticed(one_column("length", "1200", "450", capacity="240cm"), "must be cm too")
    assert noticed(read("file,size,unit\na,700,MB\nb,1.2,GB\n", value="size"), "'unit' has GB, MB", "not applied")
    assert noticed(read("payee,amount,side\na,7,DR\nb,2,CR\n", value="amount"), "'side'", "not applied")


def test_a_line_of_durations_is_a_list():
    assert read("2m 45s 90s").weights.tolist() == [120, 45, 90]

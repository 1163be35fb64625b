import pytest

import haversack as hv
from tests.cli.test_commands import answer
from tests.io.reading import noticed, read


def columns(**named):
    """A table whose headings are the keywords, with spaces for underscores."""
    rows = zip(*named.values(), strict=True)
    return "\n".join(",".join(map(str, row)) for row in [[name.replace("_", " ") for name in named], *rows])


WANTED = {"Paid": ["450.25", "125.50", "300.00"], "Points": [9, 4, 7]}
NO_AMOUNTS = {
    "Value_Date": [45293, 45294, 45301],
    "Value": [20240102, 20240103, 20231231],
    "Booked": [20240102093000, 20240103120000, 20231231235959],
    "time": [1704186000, 1704186417, 1704189999],
    "Time": ["2024-01-02T09:30:00", "2024-01-03 10:00", "2024-01-04"],
    "start_time": ["09:30:00", "10:15:00", "11:00:00"],
    "timestamp": [17, 19, 44],
    "Cost_Center": [4100, 4200, 4150],
    "VALUE_DT_1": [45293, 45294, 45301],
    "Cost_Element": [4100, 4200, 4150],
    "Price_ID": [77, 31, 90],
    "Invoice": [1001, 1007, 1004],
    "Order_#": [55, 31, 78],
    "zip": [10115, 20095, 80331],
    "seq": [7, 8, 9],
}


@pytest.mark.parametrize("name", NO_AMOUNTS)
def test_dates_and_identifiers_are_never_amounts(name):
    other = {name: NO_AMOUNTS[name]}
    assert (
        answer("partition", "-", input=columns(**other, Paid=WANTED["Paid"]))["options"]["columns"]["value"]
        == "Paid"
    )
    assert read(columns(**other, **WANTED), profit="Points").columns["weight"] == "Paid"
    if name != "seq":
        for alone in (other, other | {"name": "abc"}):
            with pytest.raises(hv.InputError, match=r"cannot tell.*holds (dates|identifiers)"):
                read(columns(**alone))


def test_a_time_beside_a_date_is_no_duration():
    statement = columns(Date=["02.01.2024"] * 3, Time=NO_AMOUNTS["start_time"], **WANTED)
    assert read(statement, profit="Points").columns["weight"] == "Paid"
    undated = read(columns(Time=NO_AMOUNTS["start_time"], **WANTED), profit="Points")
    assert undated.columns["weight"] == "Paid" and noticed(undated, "times of day", "--weight Time")
    assert read(columns(name="abc", Time=NO_AMOUNTS["start_time"])).weights[0] == 34200


@pytest.mark.parametrize(
    "name",
    [
        "Cost_to_date",
        "Cost_per_year",
        "Cost/year",
        "Man_Day",
        "Amount_on_account",
        "num",
        "Year_1_cost",
        "number",
        "bytes",
        "x",
    ],
)
def test_amounts_with_such_words_still_count(name):
    assert read(columns(**{name: [1, 2, 3]})).weights.tolist() == [1, 2, 3]


def test_a_flag_overrules_the_judgement():
    assert read(columns(Value_Date=[5, 9]), value="value date").weights.tolist() == [5, 9]


def test_rivals_and_quantities_are_mentioned():
    content = columns(cost=[5, 9], votes=[3, 1], score=[4, 8], Qty=[2, 7], year=[2020, 2024], rooms=[3, 9])
    instance = read(content)
    assert noticed(instance, "'votes'", "--profit score") and noticed(instance, "--count Qty")
    assert len(instance.notices) == 2 and not read(content, profit="votes", count="qty").notices


def test_labels_that_look_like_numbers_do_not_take_a_role():
    instance = read(columns(bag=["5 kg", "10 kg"], remark=["-", "-"], Paid=[3, 9], votes=[2, 7]))
    assert instance.weights.tolist() == [3, 9]
    assert read(columns(Mass=["5 kg", "10 kg"], votes=[2, 7])).weights.tolist() == [5, 10]


@pytest.mark.parametrize(
    "content",
    [
        ",0\n0,50\n1,70\n2,90\n",
        ";0\n7;50\n3;70\n5;90\n",
        ",0\na,50\nb,70\nc,90\n",
        "id,0\n0,50\n1,70\n2,90\n",
        '"","x"\n"1",50\n"2",70\n"3",90\n',
        "Unnamed: 0,n\n0,50\n1,70\n2,90\n",
    ],
)
def test_the_index_of_a_series_is_no_number(content):
    assert read(content).weights.tolist() == [50, 70, 90]


def test_a_frame_without_names_has_profits_and_weights():
    instance = read(",0,1\n0,60,10\n1,100,20\n")
    assert (instance.profits.tolist(), instance.weights.tolist()) == ([60, 100], [10, 20])
    assert read("a,0\nb,5\n").weights.tolist() == [0, 5]

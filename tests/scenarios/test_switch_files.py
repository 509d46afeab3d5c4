import pytest
from hypothesis import example as example_of
from hypothesis import given, settings
from hypothesis import strategies as st

import qswitch_edu as qs
from qswitch_edu.scenarios import example, five_users, load, save, variant

from ..cases import AWKWARD, switches

CLEAN = """names = ["Zoë", "Café", "Bo"]
p = [0.9, 0.8, 0.7]
memory = 4
requests = [["Zoë", "Café"], [1, 2, 3]]
q = {2 = 0.9, 3 = 0.8}
"""
SWITCH = qs.Switch([0.9, 0.8, 0.7], {2: 0.9, 3: 0.8}, 4, [(1, 2), (1, 2, 3)], ["Zoë", "Café", "Bo"])


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("files") / "mine.toml"


@pytest.mark.parametrize(
    "data",
    [
        *(
            CLEAN.encode(name)
            for name in (
                "utf-8",
                "utf-8-sig",
                "utf-16",
                "utf-16-le",
                "utf-16-be",
                "utf-32",
                "cp1252",
            )
        ),
        *(
            CLEAN.replace(old, new).encode()
            for old, new in [
                ("\n", "\r\n"),
                ("\n", "\r"),
                ("memory", "MEMORY"),
                ("p =", "P ="),
                ("= 4", '= "4"'),
                ("= 4", "= 4.0"),
                ("0.9", '"0.9"'),
                ("0.8", '" 0,8"'),
                ("[1, 2, 3]", '["1", "2", "3"]'),
                ('[["Zoë", "Café"]', '[["Zoe\u0308", " café"]'),
            ]
        ),
    ],
)
def test_a_file_as_people_save_it_reads_like_the_clean_one(path, data):
    path.write_bytes(data)
    assert load(path) == SWITCH


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("memory", "memroy", "Unknown key 'memroy'. Did you mean memory"),
        ("memory = 4", "", "memory is missing"),
        ("memory = 4", "memory = 4\nMemory = 5", "twice"),
        ("memory = 4", 'memory = "1,000"', "whole number"),
        ("names", "```toml\nnames", "Remove the ``` lines"),
        ("0.7]", "70]", "write 0.7"),
        ("0.7]", "0.7", "not valid TOML"),
        ('["Zoë", "Café"]', '["Zoë", "Cafe"]', "'Cafe', who does not exist"),
        ("q = {2 = 0.9, 3 = 0.8}", "[q]\n2 = 0.9\n3 = 0.8\nnames = 1", "Move it above"),
        ("3 = 0.8", "02 = 0.8", "one size twice"),
        ("Café", "1", "one user's name and another's number"),
        ("[1, 2, 3]", "[" * 5000, "nest"),
    ],
)
def test_a_fault_is_one_line_with_the_file_and_the_cause(path, old, new, cause):
    path.write_text(CLEAN.replace(old, new), encoding="utf-8")
    with pytest.raises(ValueError, match=f"mine.toml: .*{cause}") as caught:
        load(path)
    assert "\n" not in str(caught.value)


VALUES = st.recursive(
    st.sampled_from(
        ["1", "2", "0.5", "nan", "inf", "true", '"a"', '"2"', '"1e999"', "9" * 400, "2020-01-01"]
    ),
    lambda inner: (
        st.lists(inner, max_size=3).map(lambda xs: f"[{','.join(xs)}]")
        | inner.map("{{2 = {}}}".format)
    ),
)
EDITED = st.builds(
    lambda line, value: "\n".join(
        f"{text.split(' = ')[0]} = {value}" if i == line else text
        for i, text in enumerate(CLEAN.splitlines())
    ),
    st.integers(0, 4),
    VALUES,
)


@settings(max_examples=600)
@given(st.binary() | (st.text() | EDITED).map(str.encode))
def test_any_text_gives_a_switch_or_a_clear_error(path, data):
    path.write_bytes(data)
    try:
        assert isinstance(load(path), qs.Switch)
    except ValueError as error:
        assert str(error).startswith(f"{path}: ")
        assert "\n" not in str(error)


@given(switches(), st.booleans())
def test_what_is_saved_loads_the_same(path, switch, named):
    names = [AWKWARD, "1", "é\\", "x\ny", "Bo", "bo"][: len(switch.p)]
    switch = switch.replace(names=names if named else None)
    assert load(save(switch, path, overwrite=True)) == switch


def test_saving_never_overwrites_by_default(path):
    path.write_text("my notes")
    with pytest.raises(ValueError, match="already exists"):
        save(SWITCH, path)
    assert path.read_text() == "my notes"


def test_the_examples_load():
    assert example("campus").label(1) == "{Library,Café}"
    assert len(example("sparse").requests) == 7


def test_a_students_variant_is_their_own_and_never_changes():
    assert (
        variant(five_users(), " Ada ")
        == variant(five_users(), "ada")
        != variant(five_users(), "bo")
    )
    assert variant(five_users(), "ada").p.tolist() == [
        0.679,
        0.793,
        0.834,
        0.706,
        0.945,
    ]  # marked work relies on it


@pytest.mark.parametrize("encoding", ["cp1252", "utf-8", "utf-16", "utf-16-be"])
@given(
    st.lists(st.text("ÉÀÇéüñßøÅœ€ab", min_size=1, max_size=4), min_size=3, max_size=3, unique=True)
)
@example_of(["É", "À", "Ç"])
def test_names_with_many_accents_are_read_as_typed(path, encoding, names):
    text = f"names = {names}\np = [0.9, 0.8, 0.7]\nq = 0.9\nmemory = 4\n"
    path.write_bytes(text.encode(encoding))
    assert load(path).names == tuple(names)


@pytest.mark.parametrize(
    ("key", "users"),
    [
        ("Hub, Lab (south)", (1, 2)),
        ("(Hub, Lab (south))", (1, 2)),
        ("(old) annex, Lab (south)", (2, 3)),
        ("Smith, J., Hub", (1, 4)),
        ("{1, 2}", (1, 2)),
    ],
)
def test_a_name_in_a_key_keeps_its_brackets_and_commas(path, key, users):
    names = ["Hub", "Lab (south)", "(old) annex", "Smith, J."]
    path.write_text(
        f'names = {names}\np = {[0.9] * 4}\nq = 1\nmemory = 4\n[importance]\n"{key}" = 7'
    )
    switch = load(path)
    assert switch.requests[switch.importance.argmax()] == users

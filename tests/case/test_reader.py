import codecs

import pytest

import hydro

CASE = """name = "Понтон № 3 [1,5, 2]"  # [3,5, 4]

[hull]
type = "tubes"
count = 3
radius = 0.4
length = 5.1
span = 1.8

[loading]
mass = 4371.07
center_of_gravity = [0,0,0.59]

[waves]
omega = [1, 2]
"""


@pytest.fixture
def load(tmp_path):
    def write_and_load(content):
        path = tmp_path / "понтон 1.toml"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return hydro.load_case(path)

    return write_and_load


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("mark", "encoding"),
    [
        (b"", "utf-8"),
        (codecs.BOM_UTF8, "utf-8"),
        (codecs.BOM_UTF16_LE, "utf-16-le"),
        (codecs.BOM_UTF16_BE, "utf-16-be"),
        (codecs.BOM_UTF32_LE, "utf-32-le"),
        (b"", "utf-16-le"),
        (b"", "utf-16-be"),
    ],
)
def test_unicode_encodings_and_line_endings_give_the_same_case(load, mark, encoding, newline):
    assert load(mark + CASE.replace("\n", newline).encode(encoding)) == hydro.Case(
        name="Понтон № 3 [1,5, 2]",
        hull={"type": "tubes", "count": 3, "radius": 0.4, "length": 5.1, "span": 1.8},
        loading={"mass": 4371.07, "center_of_gravity": [0, 0, 0.59]},
        waves={"omega": [1, 2]},
    )


@pytest.mark.parametrize("encoding", ["cp1251", "cp866", "koi8-r"])
def test_a_code_page_is_named_as_the_cause(load, encoding):
    with pytest.raises(hydro.InputError, match=r"line 1: the encoding .* save the file as UTF-8"):
        load(CASE.replace("№", "").encode(encoding))


@pytest.mark.parametrize(
    ("right", "wrong", "message"),
    [
        ("0.4", "0,4", "line 6, `radius = 0,4`: that is a decimal comma"),
        ("0.59", "0,59", "center_of_gravity: has 4 values.*decimal comma"),
        ("[1, 2]", "[1,5, 2,6]", "line 15, .*decimal comma"),
        ("[1, 2]", "[1,5; 2,6]", "separate the values with commas"),
        ("0.4", '"0,4"', r"hull\.radius: is the text '0,4'"),
        ("0.4", "0.4 m", "number alone"),
        ("0.4", ".4", "digit on both sides"),
        ("0.4", "−0.4", "typographic minus"),
        ("0.4", "", "value is missing"),
        ("4371.07", "4 371.07", "without spaces"),
        ('"tubes"', "«tubes»", "typographic quotes"),
        ("radius =", "radius\u00a0=", "no-break"),
        ("radius", "rаdius", "not Latin"),
        ("radius", "raduis", r"hull\.raduis: unknown key; did you mean 'radius'"),
        ("center", "centre", "did you mean 'center_of_gravity'"),
        ("[waves]", "[Waves]", "did you mean 'waves'"),
        ("[waves]", "[[waves]]", "single brackets"),
        ("[waves]", "[loading.tanks]\nfill = 0.5\n[waves]", "double brackets"),
        ("count = 3", "count = 3\ncount = 4", "line 6, .*given twice"),
        ('"tubes"', '"tube"', r"hull\.type: is 'tube'; give one of box, .*, tubes\."),
        ("0.4", "-0.4", r"hull\.radius: is -0\.4, but should be greater than 0"),
        ("0.4", "nan", r"hull\.radius: is nan"),
        ("0.4", "NaN", "not a number"),
        ("4371.07", "inf", r"loading\.mass: is inf"),
        ("count = 3", "count = true", r"hull\.count"),
        ("1.8", "1.5", r"hull\.span: .*overlap"),
        ("[waves]", "[water]\ndepth = nan\n[waves]", r"water\.depth: is nan"),
        ("[waves]", "[water]\ndensity = 1.025\n[waves]", r"water\.density: is 1\.025"),
        ("[waves]", "[sump]\nlength = 9\nwidth = 8\n[waves]", "a sump needs a finite depth"),
        ("[1, 2]", "{ start = 1, stop = 2, count = 1000000000 }", r"waves\.omega\.count: .*5000"),
        ("[1, 2]", "[1, 2", "end of the file may be missing"),
        ("[1, 2]", "[" * 2000 + "]" * 2000, "nested too deep"),
    ],
    ids=lambda value: value[:25],
)
def test_a_slip_is_named_with_its_file(load, right, wrong, message):
    with pytest.raises(hydro.InputError, match=message) as refusal:
        load(CASE.replace(right, wrong))
    assert "понтон 1.toml" in str(refusal.value)


@pytest.mark.parametrize(
    ("content", "message"),
    [(b"", "is empty"), (b"\0" * 99, "binary file"), (b"#" * 2_100_000, "over the limit of 2 MB")],
    ids=["empty", "binary", "large"],
)
def test_what_is_no_case_file(load, content, message):
    with pytest.raises(hydro.InputError, match=message):
        load(content)


def test_a_missing_file_or_a_folder_exits_with_2(cli, tmp_path):
    for path, message in ((tmp_path / "none.toml", "no such file"), (tmp_path, "is a folder")):
        result = cli("hydrostatics", path)
        assert (result.code, result.out) == (2, "") and message in result.err

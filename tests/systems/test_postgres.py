import json

import pytest
from conftest import ODD_KEYS, Command, Query, recipes, table_of

TYPES = {
    "text": ("'é' || n", "hll_hash_text"),
    "int2": ("(n % 65536 - 32768)::smallint", "hll_hash_smallint"),
    "int4": ("n - 500", "hll_hash_integer"),
    "int8": ("(n - 500) * 10000000019", "hll_hash_bigint"),
    "uuid": ("md5(n::text)::uuid", "hll_hash_any"),
}


def ours(hllc, psql, value_type, count, sketch_flags="", export_flags=""):
    values = psql(f"select {TYPES[value_type][0]} from generate_series(1, {count}) n")
    hllc(f"sketch --hash postgres --value-type {value_type} {sketch_flags} -o s.hll", values)
    return hllc(f"export s.hll --to postgres --no-header {export_flags}").decode()


def theirs(psql, value_type, count, parameters="11, 5, -1, 1"):
    value, function = TYPES[value_type]
    sketch = f"coalesce(hll_add_agg({function}({value}), {parameters}), hll_empty({parameters}))"
    return psql(f"select {sketch} from generate_series(1, {count}) n")


@pytest.mark.parametrize("value_type", TYPES)
@pytest.mark.parametrize(("count", "form"), [(0, 1), (1, 2), (160, 2), (161, 3), (650, 3), (900, 4), (100_000, 4)])
def test_bytes_equal_the_extensions(hllc, psql, value_type, count, form):
    expected = theirs(psql, value_type, count)
    assert expected.startswith(f"\\x1{form}")
    assert ours(hllc, psql, value_type, count) == expected


@pytest.mark.parametrize("parameters", [(4, 1, 0, 1), (4, 3, -1, 1), (14, 4, 256, 0), (17, 5, -1, 1), (11, 5, 0, 1)])
@pytest.mark.parametrize("count", [0, 3, 300, 10_000, 40_000])
def test_other_parameters(hllc, psql, parameters, count):
    log2m, regwidth, expthresh, sparseon = parameters
    flags = f"--regwidth {regwidth} --expthresh {expthresh} --sparseon {sparseon}"
    expected = theirs(psql, "text", count, ", ".join(map(str, parameters)))
    assert ours(hllc, psql, "text", count, f"-p {log2m}", flags) == expected
    hllc("import - --from postgres -o back.hll", expected)
    assert hllc(f"export back.hll --to postgres --no-header {flags}").decode() == expected


def test_copy_in_union_copy_out(hllc, psql):
    rows = "select date '2024-01-30' + n % 4 as day, n % 3 as site, n / (1 + n % 3 * 99) as id from generate_series"
    psql("drop table if exists visits; create table visits (day date, site text, users hll)")
    flags = "--hash postgres --value-type int4 --col id --by day:day --by site"
    hllc(f"sketch {flags} -o first.hll", psql(f"{rows}(1, 30000) n", form=["--csv"]))
    psql("copy visits from stdin csv header", hllc("export first.hll --to postgres"))
    own = "select day, site, hll_add_agg(hll_hash_integer(id))"
    psql(f"insert into visits {own} from ({rows}(20000, 50000) n) r group by 1, 2")

    united = psql("copy (select day, site, hll_union_agg(users) as id from visits group by 1, 2) to stdout csv header")
    hllc("import - --from postgres --value-type int4 -o back.hll", united)
    hllc(f"sketch {flags} -o whole.hll", psql(f"{rows}(1, 50000) n", form=["--csv"]))
    assert hllc("export back.hll --to postgres") == hllc("export whole.hll --to postgres")
    monthly = psql("select to_char(day, 'YYYY-MM'), hll_union_agg(users) from visits group by 1 order by 1")
    assert hllc("export back.hll --to postgres --by day:month --no-header").decode() == monthly.replace("|", ",")

    hllc("import - --from postgres -o text.hll", psql("copy visits to stdout"))
    assert hllc("estimate text.hll") == hllc("estimate back.hll")


def load_keys(hllc: Command, psql: Query, keys: list[str], key_name: str = "k") -> bytes:
    """Exports a sketch file with these keys to the table `keyed`, and returns the file."""
    saved = hllc(f"sketch --hash postgres --col v --by {key_name} -o -", table_of(keys, key_name))
    psql(f'drop table if exists keyed; create table keyed ("{key_name}" text, v hll)')
    psql("copy keyed from stdin csv header", hllc("export - --to postgres", saved))
    return saved


def test_the_server_gets_every_key_as_it_was(hllc: Command, psql: Query) -> None:
    load_keys(hllc, psql, ODD_KEYS)
    loaded = json.loads(psql("select json_agg(k order by hll_cardinality(v)) from keyed"))
    assert loaded == [key or None for key in ODD_KEYS]


def test_force_not_null_loads_an_empty_key_as_an_empty_string(hllc: Command, psql: Query) -> None:
    saved = load_keys(hllc, psql, [""])
    psql("copy keyed from stdin (format csv, header, force_not_null (k))", hllc("export - --to postgres", saved))
    assert psql("select count(*) from keyed where k = ''") == "1\n"


@pytest.mark.parametrize(
    ("form", "sql", "flags"),
    [
        ("--csv", "table keyed", ""),
        ("-At", "table keyed", "--input-format unaligned"),
        ("-At", "copy keyed to stdout", ""),
        ("-At", "copy keyed to stdout (header)", ""),
        ("-At", "copy keyed to stdout (delimiter '|')", ""),
        ("-At", "copy keyed to stdout (delimiter ',')", ""),
        ("-At", "copy keyed to stdout csv", ""),
        ("-At", "copy keyed to stdout (format csv, header, force_quote *)", ""),
        ("-At", "copy keyed to stdout (format csv, delimiter E'\\t')", ""),
        ("-At", "copy (select k, encode(hll_send(v), 'base64') from keyed) to stdout", ""),
    ],
)
def test_every_key_comes_back(hllc: Command, psql: Query, form: str, sql: str, flags: str) -> None:
    saved = load_keys(hllc, psql, ODD_KEYS)
    back = hllc(f"import - --from postgres {flags} -o -", psql(sql, form=[form]))
    assert hllc("export - --to postgres --no-header", back) == hllc("export - --to postgres --no-header", saved)


@pytest.mark.parametrize("key", ODD_KEYS)
def test_unaligned_output_gives_the_right_keys_or_names_the_flag(hllc: Command, psql: Query, key: str) -> None:
    saved = load_keys(hllc, psql, [key, "z"])
    table = psql("table keyed")
    try:
        back = hllc("import - --from postgres -o -", table)
    except AssertionError as refusal:
        assert "--input-format" in str(refusal)
        back = hllc("import - --from postgres --input-format unaligned -o -", table)
    assert hllc("export - --to postgres --no-header", back) == hllc("export - --to postgres --no-header", saved)


@pytest.mark.parametrize(
    ("key_name", "flags"), [("column", "--column-is-key"), ("column", "-b column"), ("sketch", "")]
)
def test_a_key_may_have_the_name_of_an_exported_field(hllc: Command, psql: Query, key_name: str, flags: str) -> None:
    saved = load_keys(hllc, psql, ["a", "b"], key_name)
    assert hllc(f"import - --from postgres {flags} -o -", psql("table keyed", form=["--csv"])) == saved


def test_the_manuals_recipe_unites_both_sides(shell: Query, psql: Query) -> None:
    psql("drop table if exists visits")
    shell(recipes("PostgreSQL", "sh")[0])
    shell("echo 2024-02-05,session,7,FR,web,0 >> samples/plays.csv")
    shell("hllc sketch samples/plays.csv --hash postgres --value-type int4 -c user_id -b created_at:day -o whole.hll")
    export = "hllc export --to postgres --no-header"
    for name in ["back.hll", "all.hll"]:
        assert shell(f"{export} {name}") == shell(f"{export} whole.hll")


@pytest.mark.parametrize("unit", ["month", "week"])
def test_the_manuals_recipe_loads_longer_spans_as_dates(shell: Query, psql: Query, unit: str) -> None:
    psql("drop table if exists visits, monthly, weekly")
    shell(recipes("PostgreSQL", "sh")[0] + recipes("Weeks and months", "sh")[0])
    first_day = f"date_trunc('{unit}', created_at)::date"
    first_days = f"select distinct {first_day} from visits where created_at < '2024-02-05' order by 1"
    assert psql(f"select {unit} from {unit}ly order by 1") == psql(first_days)
    export = "hllc export --to postgres --no-header"
    assert shell(f"{export} {unit}ly.hll") == shell(f"{export} visits.hll --by created_at:{unit}")

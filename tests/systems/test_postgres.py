import pytest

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

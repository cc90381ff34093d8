import pytest


def lines(values):
    return "".join(f"{value}\n" for value in values)


def pfadd(redis, key, values):
    values = list(values)
    redis("pfadd", key)
    for start in range(0, len(values), 5000):
        redis("pfadd", key, *values[start : start + 5000])


def registers(redis, key):
    redis("copy", key, "scratch", "replace")
    return redis("pfdebug", "getreg", "scratch")


@pytest.mark.parametrize(("count", "form"), [(0, 1), (1, 1), (1000, 1), (1500, 1), (3000, 0), (100_000, 0)])
def test_registers_equal_pfadds_both_ways(hllc, redis, count, form):
    pfadd(redis, "theirs", range(count))
    hllc("sketch --hash redis -o s.hll", lines(range(count)))
    redis("--pipe", stdin=hllc("export s.hll --to redis --key-prefix piped"))
    redis("-x", "set", "raw", stdin=hllc("export s.hll --to redis --raw"))
    assert registers(redis, "piped") == registers(redis, "raw") == registers(redis, "theirs")
    assert redis("pfcount", "piped") == redis("pfcount", "theirs")

    value = redis("get", "theirs")
    assert value[4] == form
    hllc("import - --from redis -o back.hll", value)
    assert hllc("export back.hll --to redis --raw") == hllc("export s.hll --to redis --raw")
    assert int(hllc("estimate back.hll s.hll")) == pytest.approx(int(redis("pfcount", "theirs")), rel=1e-4, abs=1)


def test_binary_keys_and_pfmerge(hllc, redis):
    keys = ["a b", "line\r\nbreak", "é:x"]
    table = "k,v\n" + lines(f'"{keys[number % 3]}",{number}' for number in range(30_000))
    hllc("sketch --hash starrocks --col v --by k -o s.hll", table)
    assert b"errors: 0, replies: 3" in redis("--pipe", stdin=hllc("export s.hll --to redis --key-prefix v:"))
    pfadd(redis, "own", range(20_000, 40_000))
    pfadd(redis, "all", range(40_000))
    redis("pfmerge", "united", "own", *(f"v:{key}" for key in keys))
    assert registers(redis, "united") == registers(redis, "all")

    redis("--pipe", stdin=hllc("export s.hll --to redis --total --key-prefix own --merge"))
    assert registers(redis, "own") == registers(redis, "all")
    assert redis("keys", "own*") == b"own\n"

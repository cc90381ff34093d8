"""Each recipe of the manual, against the same question in DuckDB's SQL."""

import csv
import io
import re

import duckdb
import pytest
from conftest import ROOT

TABLES = f"""
    create view plays as select *, created_at::date as day from '{ROOT}/samples/plays.csv';
    create view users as from '{ROOT}/samples/users.csv';
"""

OVERLAP = """
    count(*) filter (a), count(*) filter (b), count(*) filter (a or b), count(*) filter (a and b),
    count(*) filter (a and not b), count(*) filter (b and not a),
    printf('%.6f', count(*) filter (a and b) / count(*) filter (a or b))
"""

QUESTIONS = {
    "Daily, weekly and monthly actives": """
        select shown.day, length, count(distinct user_id)
        from (select distinct day from plays where day >= '2024-02-03') shown, unnest([1, 7, 30]) lengths(length), plays
        where plays.day between shown.day - (length - 1) and shown.day
        group by all order by all""",
    "Who comes back?": """
        with cohorts as (select user_id, min(day) as first from plays group by all)
        select first, day - first, count(distinct user_id) as n, printf('%.6f', n / max(n) over (partition by first))
        from plays join cohorts using (user_id) where first >= '2024-02-02' group by first, day order by 1, 2""",
    "How many are new?": """
        select week, count(*), count(*) filter (week = first), count(*) filter (week > first) from (
            select *, min(week) over (partition by user_id) as first
            from (select distinct user_id, strftime(day, '%G-W%V') as week from plays))
        group by all order by all""",
    "What share?": """
        select country, count(distinct user_id) as every, count(distinct user_id) filter (platform = 'web') as web,
            printf('%.6f', web / every)
        from plays group by country order by country""",
    "Which values are the most frequent?": """
        select strftime(day, '%Y-%m') as month, user_id, count(*) as n from plays group by month, user_id
        qualify row_number() over (partition by month order by n desc, user_id) <= 2 order by 1, 3 desc, 2""",
    "Which values repeat?": "select id, count(*) as n from unnest([7, 8, 7, 9]) ids(id) group by all having n > 1",
    "Is the delivery sound?": "select count(*) from (select distinct * from users)",
    "Is this column a key, and how full is it?": " union all ".join(
        f"select '{name}', count(distinct {name}), count({name}), count(*) from users"
        for name in ["id", "email", "plan"]
    ),
    "What do two files share?": f"""
        select {OVERLAP} from (
            select user_id is not null as a, id is not null as b
            from (select distinct user_id from plays) full join users on user_id = id)""",
    "Which are missing from the other file?": """
        select user_id from plays where country = 'US' except select id from users order by 1""",
    "Who did both?": f"""
        select country, {OVERLAP} from (
            select country, bool_or(platform = 'web') as a, bool_or(platform = 'ios') as b
            from plays group by country, user_id)
        group by country order by country""",
    "One of several values": "select count(distinct user_id) from plays where country in ('FR', 'DE')",
    "One month": "select count(distinct user_id) from plays where month(day) = 2",
    "One set of conditions or another": """
        select count(distinct user_id) from plays where country = 'FR' and platform = 'web' or score >= 99""",
    "One column against another": "select count(distinct id) from 'orders.csv' where shipped < ordered",
    "Addresses by network": f"""
        select '192.0.2.' || split_part(column0, '.', 4)::int // 8 * 8 || '/29', count(distinct column0)
        from read_csv('{ROOT}/samples/access.log', delim = ' ', header = false)
        where column0 like '192.0.2.%' group by all order by all""",
    "The busiest quarter of an hour": """
        select strftime(time_bucket(interval 15 minute, created_at), '%Y-%m-%d %H:%M'), count(distinct user_id)
        from plays group by all order by 2 desc, 1 limit 1""",
    "The busiest hour of the week": """
        select strftime(day, '%a'), hour(created_at), count(distinct user_id)
        from plays group by all order by 3 desc, min(isodow(day)), 2 limit 1""",
    "Weeks that start on Sunday": """
        select day - dayofweek(day)::int, count(distinct user_id) from plays group by all order by all""",
    "The elements of a list": """
        select tag, count(distinct id)
        from (values (1, ['sale', 'new']), (2, ['sale'])) t(id, tags), unnest(tags) u(tag)
        group by all order by all""",
    "A table for a report": "select plan, count(distinct id) from users group by all order by all",
    "All but the values in a file": """
        select count(distinct session_id) from plays where user_id not in (1001, 1002, 1003)""",
    "A part of a cell": """
        select coalesce(split_part(email, '@', 2), ''), count(distinct id) from users group by all order by all""",
    "Active days for each user": """
        select user_id, count(distinct day) as days from plays group by all order by days desc, user_id limit 3""",
    "A live stream": f"""
        select count(distinct column0) from read_csv('{ROOT}/samples/access.log', delim = ' ', header = false)""",
    "Mend a day that was loaded wrongly": """
        select day, count(distinct user_id) from plays
        where day = '2024-02-02' or (day > '2024-02-02' and platform != 'web')
        group by all order by all""",
    "Keep only the last days": """
        select count(distinct user_id) from plays where day > (select max(day) from plays) - 7""",
}


def sections():
    parts = (ROOT / "docs/recipes.md").read_text().split("\n## ")[1:]
    return dict(part.split("\n", 1) for part in parts)


def test_every_recipe_has_a_question():
    assert list(sections()) == list(QUESTIONS)


@pytest.mark.parametrize("heading", QUESTIONS)
def test_a_recipe_gives_duckdbs_answer(shell, heading):
    block = sections()[heading].split("```console\n")[1].split("```")[0]
    commands = re.findall(r"^\$ (.*)", block.replace("\\\n", ""), re.MULTILINE)
    script = "\n".join(commands)
    if script.endswith("--format markdown"):
        rows = [line.strip("| ").split(" | ") for line in shell(script).splitlines()[2:]]
    else:
        rows = list(csv.reader(io.StringIO(shell(script + " --format csv"))))[1:]

    answer = duckdb.connect().execute(TABLES + QUESTIONS[heading]).fetchall()
    assert rows == [[str(cell) for cell in row] for row in answer]

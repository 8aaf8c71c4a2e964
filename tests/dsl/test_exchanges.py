import exchange_calendars

from dsl.exchanges import EXCHANGES, NICKNAMES, SAME_SESSIONS

NO_EXCHANGES = {"24/5", "24/7", "us_futures"}


def test_the_list_is_that_of_the_calendar_library():
    calendars = set(exchange_calendars.get_calendar_names(include_aliases=False)) - NO_EXCHANGES
    known = {SAME_SESSIONS.get(code, code) for code in EXCHANGES}
    assert calendars <= known <= set(exchange_calendars.get_calendar_names())
    assert calendars.isdisjoint(SAME_SESSIONS)


def test_a_nickname_points_to_its_own_calendar():
    for nickname, code in NICKNAMES.items():
        assert exchange_calendars.resolve_alias(nickname) == exchange_calendars.resolve_alias(code)

import exchange_calendars

from dsl.exchanges import EXCHANGES, NICKNAMES

NO_EXCHANGES = {"24/5", "24/7", "us_futures"}


def test_the_list_is_that_of_the_calendar_library():
    calendars = set(exchange_calendars.get_calendar_names(include_aliases=False)) - NO_EXCHANGES
    assert calendars <= set(EXCHANGES) <= set(exchange_calendars.get_calendar_names())


def test_a_nickname_points_to_its_own_calendar():
    for nickname, code in NICKNAMES.items():
        assert exchange_calendars.resolve_alias(nickname) == exchange_calendars.resolve_alias(code)

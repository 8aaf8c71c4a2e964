"""The tables, their columns, and the other names that those columns go by."""

from collections.abc import Mapping
from functools import cached_property

from attrs import frozen

# Synonyms are written as `key_of` leaves them. Those before a `>` are preferred to those after it.
DATE = (
    "date > tradedate tradingdate pricedate navdate asof asofdate effectivedate observationdate timeperiod "
    "dates datum fecha data timestamp datetime > day time dt"
)
ID = "id > securityid identifier > ticker symbol > isin > ric sedol cusip wkn code security instrument"
CLOSE = (
    "close > closeprice closingprice closing closelast pxlast lastprice schlusskurs schluss clôture cloture "
    "cierre > last zuletzt dernier último > price prices nav kurs value level"
)
VALUE = "value > obsvalue level rate > close pxlast closelast schlusskurs last > price"
CURRENCY = "currency > ccy crncy currencycode währung"
PRICE_CURRENCY = CURRENCY + " > pricecurrency priceccy > quotecurrency quoteccy > localcurrency localccy"
OWN_CURRENCY = "marketcurrency listingcurrency tradingcurrency"
OTHER_ID = "otherid > otherticker othersymbol otherisin"


@frozen(slots=False)
class Layout:
    table: str
    synonyms: Mapping[str, str]  # by our name for the column; the first marks a row as data
    required: tuple[str, ...]
    quotes: str | None = None  # the value column of a table that may be wide
    stated: tuple[str, ...] = ()  # columns that data.toml may give one value for

    @property
    def anchor(self) -> str:
        return next(iter(self.synonyms))

    @property
    def dated(self) -> bool:
        return self.anchor in ("date", "ex_date")

    @cached_property
    def ranks(self) -> Mapping[str, tuple[str, int]]:
        """From a header's key to the column that it names, and how far down the preferences it is."""
        return {
            key: (name, rank)
            for name, synonyms in self.synonyms.items()
            for rank, keys in enumerate(synonyms.split(">"))
            for key in keys.split()
        }


PRICES = Layout(
    "prices",
    {
        "date": DATE,
        "id": ID,
        "close": CLOSE,
        "adjusted_close": "adjustedclose adjclose closeadj adjustedprice",
        "volume": "volume > vol pxvolume sharestraded stücke stuecke",
        "dividend": (
            "dividend dividends dividendamount divcash exdividend "
            "> dividendpershare dividendspershare cashdividend"
        ),
        "capital_gain": "capitalgain capitalgains",
        "split": "split splits stocksplits splitcoefficient splitfactor splitratio",
        "currency": f"{PRICE_CURRENCY} > {OWN_CURRENCY}",
    },
    ("date", "id", "close"),
    "close",
    ("id", "currency"),
)
SECURITIES = Layout(
    "securities",
    {
        "id": ID,
        "name": "name > securityname",
        # In a fund's holdings file, `Currency` is the fund's own.
        "currency": f"{OWN_CURRENCY} > {PRICE_CURRENCY}",
        "exchange": "mic exchangemic > exchange > exchangecode",
        "country": "country > countrycode > location domicile",
        "company": "company > companyid issuer",
    },
    ("id",),
)
FACTS = Layout("facts", {"date": DATE, "id": ID}, ("date", "id"), stated=("id",))
ACTIONS = Layout(
    "actions",
    {
        "ex_date": "exdate > exdividenddate exdivdate > " + DATE,
        "id": ID,
        "type": "type > action actiontype event eventtype kind",
        "amount": "amount > cashamount dividend dividends dividendamount > dividendpershare amountpershare",
        "currency": CURRENCY + " > dividendcurrency dividendccy divcurrency divccy amountcurrency",
        "ratio": "ratio > splitratio stocksplits splitfactor",
        "price": "price > subscriptionprice offerprice",
        "other_id": OTHER_ID,
    },
    ("ex_date", "id", "type"),
    stated=("id", "type", "currency"),
)
FX = Layout(
    "fx",
    {
        "date": DATE,
        "base": "base > basecurrency baseccy from fromcurrency",
        "quote": "quote > quotecurrency quoteccy to tocurrency > currency ccy",
        "pair": "pair currencypair > id ticker symbol",
        "rate": "rate > fxrate exchangerate > value obsvalue close pxlast mid > price",
    },
    ("date", "rate"),
    "rate",
    ("base", "quote"),
)
TAXES = Layout(
    "taxes",
    {
        "country": "country > countrycode",
        "rate": "rate > taxrate withholdingrate withholdingtax withholdingtaxrate withholding wht tax",
        "date": DATE + " from validfrom",
    },
    ("country", "rate"),
)
SERIES = Layout(
    "series",
    {"date": DATE, "id": ID + " series name", "value": VALUE},
    ("date", "id", "value"),
    "value",
    ("id",),
)
DECISIONS = Layout(
    "decisions",
    {
        "date": DATE,
        "decision": "decision > type",
        "id": ID,
        "other_id": OTHER_ID,
        "value": "value",
        "reason": "reason > rationale > comment note",
    },
    ("date", "decision", "reason"),
)
HOLIDAYS = Layout(
    "holidays", {"date": DATE, "exchange": "exchange mic"}, ("date", "exchange"), stated=("exchange",)
)
PUBLISHED = Layout("published", {"date": DATE}, ("date",), "value")

LAYOUTS = {
    layout.table: layout
    for layout in (PRICES, SECURITIES, FACTS, ACTIONS, FX, TAXES, SERIES, DECISIONS, HOLIDAYS)
}

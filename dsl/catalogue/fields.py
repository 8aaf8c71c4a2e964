"""Values that every rulebook can use without declaring them."""

from dsl.catalogue.entries import INDEX_CURRENCY, NUMBER, YES_NO, Field
from dsl.plan.expressions import LISTING, Type

_TEXT, _COUNT = Type("text", True), Type("number", True)
_FLAG, _SHARE = Type("yes/no", True), Type("percent", True)
_LOCAL, _MONEY = Type("money", True, LISTING), Type("money", True, INDEX_CURRENCY)

_FIELDS = (
    Field("id", "Identifier", _TEXT, "The code by which the data knows the security."),
    Field("name", "Name", _TEXT, "The name of the security."),
    Field(
        "currency",
        "Listing Currency",
        _TEXT,
        "The currency of a security's prices; by default, the index currency.",
    ),
    Field(
        "exchange",
        "Exchange",
        _TEXT,
        "The exchange that lists the security, known by its market identifier code.",
    ),
    Field("country", "Country", _TEXT, "The country of the security, which also sets its withholding tax."),
    Field("company", "Company", _TEXT, "The issuer. A security with none on record is a company of its own."),
    Field("all", "Candidate", _FLAG, "A security that is open to selection, before any screen is applied."),
    Field(
        "close",
        "Closing Price",
        _LOCAL,
        "The latest close on or before the day, in the listing currency. If a corporate action has gone ex "
        "since that close, the theoretical price.",
    ),
    Field("price", "Converted Price", _MONEY, "The closing price, converted to the index currency."),
    Field(
        "split_adjusted_close",
        "Split-Adjusted Closing Price",
        _LOCAL,
        "The closing price, restated for the splits, par value changes, capital reductions and stock "
        "dividends that go ex after the day of the price, up to the day on which the rule is applied.",
    ),
    Field(
        "total_return_close",
        "Total Return Price",
        _LOCAL,
        "The split-adjusted closing price, multiplied by P / (P + d) for each later ex-date up to the day on "
        "which the rule is applied. P is the price on that ex-date, and d the gross value per share of the "
        "dividends, rights and shares of other companies that went ex.",
    ),
    Field("volume", "Volume", _COUNT, "The number of shares traded on the day; 0 if none is on record."),
    Field(
        "value_traded",
        "Daily Value Traded",
        _MONEY,
        "The day's close times its volume, converted to the index currency at that day's rate. Over a period "
        "it is observed on the sessions of the security's exchange, shortened ones included (with no "
        "exchange, on calculation days), and a session with no trade counts as 0, even before the security's "
        "first close. In an average or a sum, a trade on any other day adds to the total, but not to the number "
        "of sessions.",
    ),
    Field(
        "shares_outstanding",
        "Shares Outstanding",
        _COUNT,
        "The latest number of shares on record, restated for the splits, par value changes, capital "
        "reductions and stock dividends with an ex-date after its date.",
    ),
    Field(
        "market_cap",
        "Market Capitalization",
        _MONEY,
        "The shares outstanding times the closing price, converted to the index currency.",
    ),
    Field(
        "last_dividend",
        "Latest Regular Dividend",
        _LOCAL,
        "The regular dividend per share with the latest ex-date on or before the day, restated for the "
        "splits, par value changes, capital reductions and stock dividends from that ex-date on.",
    ),
    Field("first_traded", "First Trading Day", Type("date", True), "The day of the first close on record."),
    Field(
        "is_member",
        "Current Component",
        _FLAG,
        "A security that the index holds at the day's close, before any change made after that close. For the "
        "first selection there is none.",
    ),
    Field(
        "current_weight",
        "Current Weight",
        _SHARE,
        "The security's share of the basket of the first variant at the day's close, before any change made "
        "after that close; 0 if it is not held.",
    ),
    Field(
        "was_selected", "Previously Selected Security", _FLAG, "A security chosen at the previous selection."
    ),
    Field(
        "previous_position",
        "Previous Position",
        _COUNT,
        "The security's place in the last ordering of the previous selection; missing if it had none.",
    ),
    Field(
        "previous_weight",
        "Previous Target Weight",
        _SHARE,
        "The target weight that the security was last given; 0 if it was given none.",
    ),
    Field(
        "position",
        "Position",
        _COUNT,
        "The security's place in the ordering among those that remain at that step, counting from 1.",
        needs="ordering",
    ),
    Field("selected", "Selected Security", _FLAG, "A security that remains at that step."),
    Field("weight", "Weight", _SHARE, "The weight that the earlier steps have given.", needs="weights"),
    Field("date", "Date", Type("date"), "The day on which the rule is applied."),
    Field(
        "calendar_days",
        "Day Count",
        NUMBER,
        "The number of calendar days that have passed since the previous day with a level.",
    ),
    Field(
        "next_rebalance_date",
        "Next Scheduled Adjustment Day",
        Type("date"),
        "The first day, on or after the day, for which a rebalance or reweighting is scheduled, before any "
        "postponement.",
    ),
    Field(
        "is_reweighting",
        "Reweighting",
        YES_NO,
        "A rebalance on a Reweighting Day, which weights the last selection anew. That of the start date is not one.",
        needs="review",
    ),
    Field(
        "is_triggered",
        "Triggered Rebalance",
        YES_NO,
        "A rebalance or reweighting that is set off by a condition, not by the calendar. That of the start date is not one.",
        needs="review",
    ),
    Field(
        "is_rebalance_day",
        "Adjustment Day",
        YES_NO,
        "The start date, or a day on which a rebalance or reweighting takes place.",
        needs="levels",
    ),
    Field(
        "basket",
        "Basket Level",
        NUMBER,
        "The unrounded level of the basket of components, with the variant's treatment of dividends.",
        needs="levels",
    ),
    Field(
        "level",
        "Index Level",
        NUMBER,
        "The value of the index, in index points. Each variant has its own.",
        needs="levels",
    ),
)

FIELDS = {field.name: field for field in _FIELDS}
# These are in the shares of the day on which the rule is applied, whichever day they are read for.
RESTATED = ("split_adjusted_close", "total_return_close")

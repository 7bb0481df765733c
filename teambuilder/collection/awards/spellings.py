"""How award lists write the built-in levels and grades, in English and Chinese."""

import re
import unicodedata

PROVINCES = (
    "河北 山西 辽宁 吉林 黑龙江 江苏 浙江 安徽 福建 江西 山东 河南 湖北 湖南 广东 海南 四川 贵州 云南 陕西 甘肃 青海"
)
LEVELS = {
    "international": "international, world, global, 国际级, 国际, 国际赛, 世界级",
    "national": "national, 国家级, 国家, 全国, 国赛, 全国赛, 全国总决赛, 全国决赛, 国",
    "regional": "regional, 区域级, 区域赛, 赛区, 赛区级",
    "provincial": ", ".join(
        ["provincial, province, state, 省级, 省部级, 省赛, 省", *map("{}省".format, PROVINCES.split())]
    ),
    "city": "city, municipal, 市级, 市赛, 市厅级, 市",
    "university": "university, school, campus, 校级, 校赛, 校",
}
GRADES = {
    "grand": "grand prize, 特等奖, 特等",
    "first": "first prize, 1st prize, 一等奖, 一等, 1等奖",
    "gold": "gold medal, gold, gold award, gold prize, 金奖, 金牌",
    "second": "second prize, 2nd prize, 二等奖, 二等, 2等奖",
    "silver": "silver medal, silver, silver award, silver prize, 银奖, 银牌",
    "third": "third prize, 3rd prize, 三等奖, 三等, 3等奖",
    "bronze": "bronze medal, bronze, bronze award, bronze prize, 铜奖, 铜牌",
    "mention": "honourable mention, honorable mention, 优秀奖, 优胜奖, 鼓励奖",
}
# These are a grade only after a level, as in 省一.
SHORT_GRADES = {"first": "一", "second": "二", "third": "三"}
NOTHING_WON = "none, no, no award, no prize, n/a, nil, participation, participant, 无, 未获奖, 无奖, 参赛, 参与"


def plain(text: str) -> str:
    """The text without case, spaces or punctuation. A question mark stays: it says that the writer was unsure."""
    text = re.sub(r"\blevel\b", "", unicodedata.normalize("NFKC", text).casefold())
    return re.sub(r"[^\w?+]", "", text)


def plain_words(words: str) -> set[str]:
    return {plain(word) for word in words.split(",")} - {""}


def says_nothing_was_won(text: str) -> bool:
    return text.strip(" -–—/") == "" or plain(text) in plain_words(NOTHING_WON)

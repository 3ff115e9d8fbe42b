import pytest

from tests.files.saving import column

GREEK = ["Αθήνα", "Θεσσαλονίκη", "Πάτρα", "Ηράκλειο", "Ιωάννινα"]
RUSSIAN = ["Лев Толстой", "Анна Каренина", "Москва", "Нижний Новгород"]
CHINESE = ["臺北市立圖書館", "高雄市", "國立故宮博物院", "陳大文", "新竹縣", "許功蓋"]
CZECH = ["Plzeň", "České Budějovice", "Třebíč", "Kroměříž", "Děčín", "Přerov", "Uherské Hradiště"]
TURKISH = ["İstanbul", "Eskişehir", "Diyarbakır", "Şanlıurfa", "Muğla", "Kırşehir", "Elazığ", "Balıkesir"]
TURKISH += ["Gümüşhane", "Tekirdağ", "Uşak", "İzmir"]
FRENCH = ["Genève", "Neuchâtel", "Besançon", "Orléans", "Créteil", "Nîmes", "Béziers", "Angoulême"]


def table(names, fee="{}"):
    rows = enumerate([*names, *["Plain Name"] * 60], 100)
    return "id,name,fee\n" + "".join(f"{n},{name},{fee.format(37 * n)}\n" for n, name in rows)


@pytest.mark.parametrize("fee", ["£{}", "£{}k", "{} €", "{}°C", "{}½", "{} m²", "© {}", "{}–99", "nº {}"])
@pytest.mark.parametrize(
    "names", [[], ["Café Éclat", "Zoë Noël"], FRENCH, ["Città di Castello", "Forlì", "Cefalù", "Logroño"]]
)
def test_signs_do_not_make_western_text_another_language(read, names, fee):
    text = table(names, fee)
    assert read(text.encode("cp1252"), notices := []) == read(text)
    assert "windows-1252" in notices[0]


@pytest.mark.parametrize("case", [str, str.upper])
@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1253", GREEK),
        ("cp1251", RUSSIAN),
        ("koi8-r", RUSSIAN),
        ("cp866", RUSSIAN),
        ("big5", CHINESE),
        ("gbk", ["北京市图书馆", "上海市", "中国国家博物馆", "王小明", "广东省"]),
        ("cp949", ["서울특별시", "국립중앙도서관", "부산광역시", "김민준"]),
        ("cp1255", ["ירושלים", "תל אביב", "חיפה", "באר שבע", "הספרייה הלאומית"]),
        ("cp1256", ["القاهرة", "الإسكندرية", "دمشق", "المكتبة الوطنية"]),
        ("cp1250", CZECH),
        ("cp1254", TURKISH),
        ("macroman", FRENCH),
    ],
)
def test_other_code_pages_are_still_found(read, encoding, names, case):
    names = list(map(case, names))
    assert column(read(table(names, "{}°").encode(encoding)), "name")[: len(names)] == names


def test_a_long_line_may_be_sampled_up_to_the_middle_of_a_character(read):
    text = "id,name\n" + "".join(f"{n},{'a' * n} {'，'.join(CHINESE * 20)}\n" for n in range(1, 5))
    assert read(text.encode("big5")) == read(text)

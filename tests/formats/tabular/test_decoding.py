# ruff: noqa: RUF001
import pytest

from mcpen.errors import InputError
from mcpen.formats.diagnostics import Diagnostics
from mcpen.formats.tabular.decoding import open_text

PLACES = [
    ("cp1250", "Łęgi,Świątki,Żółków,Dąbrówka,Kępa,Miłosław"),
    ("cp932", "北町,南町,東町,西町,中町,山田"),
    ("cp1252", "Peñón,Río Sur"),
    ("cp1252", "Maipú"),
    ("cp1252", "Ñuñoa,Concón,Viña del Mar,Aysén"),
    ("cp1252", "São João,Guimarães,Évora,Açores"),
    ("cp1252", "Köln,Düsseldorf,Gießen"),
    ("cp1252", "Tromsø,Bærum,Ålesund"),
    ("cp1252", "Île-de-France,Côte-d’Or,Finistère,Besançon"),
    ("cp1252", "Forlì,Cantù,Cefalù"),
    ("cp1252", "Þingeyri,Ísafjörður,Garðabær"),
    ("cp1252", "Doña Ana"),
    ("cp1252", "Møre,Bodø,Tromsø,Kárášjohka,Åmot"),
    ("cp1252", "Dún Laoghaire,Área km²"),
    ("cp1250", "Plzeň,České Budějovice,Třebíč,Děčín,Žďár,Přerov"),
    ("cp1250", "Győr,Pécs,Hódmezővásárhely,Gödöllő,Fűzfő"),
    ("cp1250", "Čakovec,Šibenik,Đakovo,Varaždin,Poreč"),
    ("cp1250", "Braşov,Iaşi,Constanţa,Bacău,Timişoara"),
    ("iso8859-2", "Łęgi,Świątki,Żółków,Dąbrówka,Kępa,Miłosław"),
    ("cp1251", "Москва,Тверь,Казань,Самара,Омск,Пермь"),
    ("koi8-r", "Москва,Тверь,Казань,Самара,Омск,Пермь"),
    ("cp1253", "Αθήνα,Πάτρα,Λάρισα,Βόλος,Χανιά"),
    ("cp1254", "İstanbul,Muğla,Şanlıurfa,Çanakkale,Eskişehir,Ağrı"),
    ("cp1257", "Rīga,Liepāja,Jēkabpils,Cēsis,Ķekava"),
    ("cp1257", "Šiauliai,Panevėžys,Klaipėda,Biržų"),
    ("gbk", "北京市,上海市,朝阳区,海淀区,东城区"),
    ("big5", "臺北市,高雄市,中正區,大安區,信義區"),
    ("cp949", "서울특별시,종로구,강남구,부산,중구"),
    ("cp874", "กรุงเทพ,เชียงใหม่,ภูเก็ต,ขอนแก่น"),
    ("cp850", "Ñuñoa,Concón,Viña del Mar,Aysén,Maipú"),
    ("mac_roman", "Ñuñoa,Concón,Viña del Mar,Aysén,Maipú"),
    ("cp850", "Köln,Düsseldorf,Gießen,München"),
]


def read(tmp_path, content, encoding=None):
    (tmp_path / "names.csv").write_bytes(content)
    diagnostics = Diagnostics(encoding)
    with open_text(tmp_path / "names.csv", diagnostics) as file:
        return file.read(), diagnostics.notes


@pytest.mark.parametrize(("encoding", "names"), PLACES)
def test_a_few_names_show_their_encoding(tmp_path, encoding, names):
    text = "id,name\n" + "".join(f"{n},{name}\n" for n, name in enumerate(names.split(",")))
    found, (note,) = read(tmp_path, text.encode(encoding))
    assert found == text and "--encoding" in note


@pytest.mark.parametrize("saved_as", ["cp1250", "utf-8", "utf-16"])
def test_a_named_encoding_is_for_files_that_are_not_unicode(tmp_path, saved_as):
    assert read(tmp_path, "Plzeň".encode(saved_as), "Windows-1250") == ("Plzeň", [])


@pytest.mark.parametrize(
    ("encoding", "message"),
    [
        ("klingon", "not a known encoding"),
        ("hex", "not a known encoding"),
        ("ascii", "not all text"),
    ],
)
def test_a_wrong_encoding_is_refused(tmp_path, encoding, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, b"Plze\xf2", encoding)

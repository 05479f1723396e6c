"""The words that titles and headings use, in the languages that records are met in.

They are looked for in text that has been through `folded`.
"""

import re
import unicodedata
from functools import lru_cache

from smtui.formats.parsing.unit_names import fraction_in, plain_signs

LETTER = "a-zа-џά-ώ"  # of the scripts that put blanks between words


def folded(text: str) -> str:
    """In small letters, with no accents on Latin ones, and blanks for underscores."""
    text = plain_signs(text).replace("İ", "i").lower().replace("_", " ")
    if text.isascii():
        return text
    text = re.sub("[à-ɏ]", lambda letter: unicodedata.normalize("NFD", letter[0])[0], text)
    return text.replace("ı", "i").replace("ł", "l").replace("∆", "δ")


class Words:
    """Patterns parted by blanks. In one, ~ is a gap that may be left out, and * is any ending.

    Only those whose first letters are in a text are compiled for it, which keeps start-up quick.
    """

    def __init__(self, whole: str, unspaced: str = "") -> None:
        longest_first = sorted(whole.split(), key=len, reverse=True)
        self._whole = [(re.split(r".\?|\W", word)[0], word) for word in longest_first]
        self._unspaced = tuple(unspaced.split())

    def all_in(self, text: str) -> list[re.Match[str]]:
        whole = tuple(word for start, word in self._whole if start in text)
        if text.isascii():
            return list(_compiled(whole, (), "a-z").finditer(text)) if whole else []
        return list(_compiled(whole, self._unspaced, LETTER).finditer(text))

    def are_in(self, text: str) -> bool:
        return bool(self.all_in(text))

    def begin(self, text: str) -> bool:
        return any(found.start() == 0 for found in self.all_in(text))

    def end(self, text: str) -> bool:
        text = text.rstrip()
        return any(found.end() == len(text) for found in self.all_in(text))


@lru_cache(maxsize=1024)
def _compiled(whole: tuple[str, ...], unspaced: tuple[str, ...], letter: str) -> re.Pattern[str]:
    choices = "|".join(whole).replace("*", f"[{letter}]*").replace("~", "[ .-]{0,2}") or "(?!)"
    return re.compile("|".join([f"(?<![{letter}])(?:{choices})(?![{letter}])", *unspaced]))


TIME = Words(
    "time* secs? seconds? tiempo temp[os] zeit* zaman время czas cas tijd tid timp waktu χρόνος "
    "x~value elapsed utc datetime epoch",
    "時間 時刻 时间 时刻 시간",
)
MOTIONS = {
    "A": Words(
        "accs? accel* accln accn acc[xyzne] acc(?:ns|ew|ud) acel* beschl* ivme* уск* a[xyzg]? "
        "przysp* versnel* percepatan επιτάχυνσ* zrychl*",
        "加速度 가속도",
    ),
    "V": Words(
        "vel vel[oxyzne]* vitesse* geschw* hiz скор* predk* snelh* ταχύτητ*",
        "(?<!加)速度 (?<!가)속도",
    ),
    "D": Words(
        "disp* dis dsp desp* depl* spost* смещ* перем* desloc* verschieb* weg yer~degis* "
        "przemiesz*",
        "変位 位移 변위",
    ),
}
RAW = Words("uncorrected unprocessed raw")
SPECTRUM = Words("period[oe]?s? freq* frecuencia ps[av] s[adv] fas rotd spectr* период частота")
REMARKS = Words(
    "remarks? comment* notes? flags? status quality labels? markers? observa* bemerk* kommentar* "
    "примеч* коммент* remarques? notas? comentarios? aciklama",
    "備考 备注 비고",
)
# What a logger or a program puts beside the motion.
NO_MOTION = Words(
    "temp temperat* температ* press* humid* batt* gyro* force load strain stress arias husid "
    "energy cav rpm compass satellites rotation*",
    "温度",
)

UNITS = Words(
    "units? unidad unidades? unites? unita einheit* birim* единиц* ед~изм* размерност* jednost* "
    "eenhe* satuan μονάδ*",
    "単位 单位 單位 단위",
)
IN = Words("in en em в w σε dalam")
OF = Words("of de di del della do da du des von vom van av af от дол*")
DATA = Words(
    "data values? samples numbers amplitud* ordinates valor* valeurs? datos dados dati donnees "
    "(?:mess)?werte daten значени* данные амплитуд* degerler* veri*"
)
# These may stand before a unit and leave it as it is.
NEUTRAL = Words(
    "the an? is are as and all to into for get given expressed measured recorded stored converted "
    "terms fractions? multiples? fraccion* fracao fracoes frazion* multipl[io]s? vielfache* "
    "bruchteil* дол(?:и|ях|ей|я) si history histories series record motion ground corrected "
    "uncorrected filtered horizontal vertical north south east west up down [nseuwd]{1,2} [xyzlt] "
    "format float date site earthquake quake wave signal trace base roof top floor table input "
    "output absolute relative surface"
)
FORMER = Words(
    "orig* from formerly previous* was were before not ursprungl* anteriormente antes исходн*"
)
RESAMPLED = Words(
    "resampl* decimat* down~sampl* sub~sampl* up~sampl* thinned interpol* remuestr* submuestr* "
    "diezmad* decimad* decimee?s? reechant* sous~echant* ricampion* sottocampion* reamostr* "
    "dezimiert unterabgetastet прореж* децимац* передискрет*",
    "間引 ダウンサンプ リサンプ 降采样 重采样 抽稀",
)
UPSAMPLED = Words("up~sampl* interpol*")
NORMALISED = Words("normali[sz]* normiert* нормир* нормализ*", "正規化 基準化 归一化")
POLARITY = Words(
    "polarit* polaridad* polaridade signs? signo signe segno sinal vorzeichen полярност* знак*",
    "極性 极性 符号",
)
REVERSED = Words(
    "reversed inverted flipped negated invertid* invertit* invertiert* inversee?s? umgekehrt* "
    "инверт*",
    "反転 反转 反向",
)
UNREVERSED = Words(
    "normal* positiv* positif standard usual correct* ok unchanged convention* checked unknown "
    "none no not non false up upwards? нормальн* прямая",
    "正",
)
COMPONENT = Words(
    "comp compon* composante komponent* компонент* direction direccion direzione richtung "
    "orientation orientacion azimuth channel canal bilesen",
    "成分 方向 分量",
)
INTERVAL = Words(
    "dt δ~t delta delta~[tx] delt tstep time~steps? time~step~size time~inc* time~interval "
    "time~spacing time~resolution sampl*~interval sampl*~period sampl*~time sampl*~step "
    "sampl*~spacing step~size paso~de~tiempo intervalo~de~[mta]* incremento~de~t* pas~de~temps "
    "periode~d.echant* periodo~de~(?:mue|amo)* passo~(?:d[ie]~[ct]*|temp*) intervallo~di~[ct]* "
    "zeitschritt* abtastintervall abtastzeit zeitintervall шаг~по~времени "
    "шаг~(?:дискр|оциф|квант)* интервал~дискр* период~дискр* zaman~(?:arali|adim)* "
    "ornekleme~arali* krok~czas* tijdstap",
    "時間刻み 時間間隔 刻み サンプリング(?:間隔|周期) 时间间隔 时间步长 步长 "
    "采样(?:间隔|周期) 시간.?간격",
)
# These name the interval only beside a time, or a number that could hardly be anything else.
STEP = Words(
    "steps? interval* increment* spacing spaced every each apart paso pas passo cada шаг* "
    "интервал* schritt* krok βήμα",
    "間隔 间隔 간격",
)
RATE = Words(
    "fs sps sr srate sampling sampled sampl*~rate samp~rate sampl*~freq* rate scan~rate "
    "digiti[sz]* muestreo amostragem campionamento echantillonnage abtast(?:rate|frequenz) "
    "дискретизаци* оцифровк* опроса ornekleme probkowani* δειγματοληψ*",
    "サンプリング(?:周波数|レート)? 采样(?:率|频率) 取樣率 샘플링",
)
_POINTS = "~(?:of~)?(?:acc*~|data~)?(?:points|pts|samples|values|steps|time~steps|data|rows)"
_PUNTOS = "~(?:total~)?d[ei]~(?:[pm]u|dat|camp|pon|amos)*"
COUNT = Words(
    f"npts? nsamp* ndata? npoints nsteps? number{_POINTS} n(?:um|o|r)?{_POINTS} total{_POINTS} "
    f"sample~count points samples numero{_PUNTOS} no{_PUNTOS} cantidad{_PUNTOS} "
    "nombre~d(?:e~|.)(?:points|valeurs|echant*) anzahl(?:~der)?~(?:mess|werte|punkte|daten)* "
    "число~(?:точек|отсч*|значений) кол(?:ичество|-во)~(?:точек|отсч*|значений) "
    "veri~sayisi nokta~sayisi ornek~sayisi",
    "データ(?:数|個数|点数) サンプル数 点数 데이터.?수",
)
DURATION = Words(
    "duration* length total~time record*~time duracion duracao duree durata dauer длительност* "
    "продолжительност* sure suresi",
    "継続時間 記録時間 持续时间 持时 记录长度",
)
PEAK = Words(
    "peak* pg[avd] max maxim* amax vmax dmax max~(?:acc|vel|dis)* min minim* pico picco pic "
    "spitze* макс* пик* maks*",
    "最大 峰值 최대",
)
SCALE = Words(
    "scale scaling scaled rescaled sf factor* multipl* divi[ds]* conversion coefficient escala "
    "fator facteur fattore echelle scala faktor umrechnung* skalier* geteilt масштаб* множител* "
    "коэффициент* умнож* раздел* carpan* olcek* katsayi* amplified magnified times",
    "倍率 係数 系数 比例 スケール 배율",
)
GAIN = Words(
    "gain sensitivity calib* cal lsb resolution sensibil* ganancia empfindlichkeit чувствительн*",
    "感度 灵敏度",
)
GAP = Words("missing no~data null nan fill~value gaps? invalid undefined")
FILTER = Words(
    "filt* pass low~(?:pass|cut)* high~(?:pass|cut)* tiefpass hochpass band* corner* cut~off "
    "nyquist notch hpf? lpf? fc range butterworth anti~alias* corte coupure фильтр* полос*",
    "フィルタ 滤波",
)
# What a number may describe without bearing on the samples.
ASIDE = Words(
    "station* sta estacion stazione станци* site no nr number id code serial s/n rsn record event "
    "test run case channels? ch chan floor story storey level model version rev year lines? "
    "header* columns? format decimals? magnitud* mag m mw ml mb mj магнитуд* depth prof* глубин* "
    "tiefe dist* repi rhyp rjb rrup расстоян* epicent* hypocent* lat* lon* elev* alt* height "
    "thickness azimuth angle strike dip rake vs vp shear~wave~velocity damping amort* class "
    "damping~(?:factor|coefficient|ratio) quality~factor importance~factor amplification~factor "
    "zone~factor site~(?:factor|coefficient) full~scale richter~scale intensity~scale jma~scale "
    "magnitude~scale mercalli~scale model~scale intensity order poles natural* nat~freq* resonan* "
    "predominant* dominant* fundamental sensor episensor periodo? tp tm tg pulse trigger* "
    "threshold pre~(?:event|trigger)* post~(?:event|trigger)* delay shift lag offset start* "
    "begin* end origin arrival onset window* taper* pad* zeros smooth* fft accuracy error "
    "tolerance precision signif*~dur* bracketed~dur* uniform~dur* effective~dur* source~dur* "
    "strong~motion~dur* shaking~dur* rupture~dur* arias cav rms mean average sum total std "
    "initial init final residual target design spectr* ps[av] s[adv] noise gravity probability "
    "confidence~interval freq*~(?:step|interval|increment) period~step x0 t0 temperature",
    "観測点 台站 震度 深さ 深度 距離 距离 緯度 経度 纬度 经度 震级 マグニチュード",
)

# What a number's label may be about. Of two that end alike the longer counts, and then the first.
LABELS = {
    "interval": INTERVAL,
    "step": STEP,
    "rate": RATE,
    "count": COUNT,
    "duration": DURATION,
    "peak": PEAK,
    "scale": SCALE,
    "gain": GAIN,
    "gap": GAP,
    "filter": FILTER,
    "aside": ASIDE,
}
_MULTIPLES = {"ten": 10.0, "hundred": 100.0, "thousand": 1e3, "million": 1e6}
_MULTIPLES |= dict.fromkeys(("diez", "dix", "dieci", "zehn", "десять", "decena"), 10.0)
_MULTIPLES |= dict.fromkeys(("cien", "ciento", "cent", "cento", "cem", "hundert", "сто"), 100.0)
_MULTIPLES |= dict.fromkeys(("mil", "tausend", "тысячу", "тысячах"), 1e3)
_MULTIPLES |= {"halved": 0.5, "doubled": 2.0, "tripled": 3.0}
_MULTIPLES |= {"centi": 0.01, "milli": 1e-3, "mille": 1e-3, "micro": 1e-6, "kilo": 1e3}
_CLAUSE = re.compile(r"[,;|](?=[\W\d_]*[^\W\d_])|(?<=\w{5})\. (?=\w)")


@lru_cache(maxsize=1024)
def topic_of(label: str) -> str:
    """The key in `LABELS` of the last word that is known, or nothing."""
    found = [
        (each.end(), -each.start(), -rank, topic)
        for rank, (topic, words) in enumerate(LABELS.items())
        for each in words.all_in(label)
    ]
    return max(found)[-1] if found else ""


def motion_in(text: str) -> str:
    """A, V or D for the last motion that the text names. The article 'a' is none."""
    found = [
        (each.end(), motion)
        for motion, words in MOTIONS.items()
        for each in words.all_in(text)
        if len(each[0]) > 2 or not each[0].isascii()
    ]
    return max(found)[1] if found else ""


def multiple_in(text: str) -> float | None:
    """A power of ten in words, as in 'hundreds of gal', unless it is one of a second."""
    if part := re.search("(10+|[十百千])分[の之]", text):
        return 1 / ({"十": 10, "百": 100, "千": 1000}.get(part[1]) or float(part[1]))
    of_another = r"\W+(of +)?(a +)?(sec|s\b|year|point|sample|stor|floor|k?m(?!/))"
    found = re.search(rf"(?<!\d per )\b({'|'.join(_MULTIPLES)})s?\b(?!{of_another})", text)
    return fraction_in(text) or (_MULTIPLES[found[1]] if found else None)


def last_clause(text: str) -> str:
    return _CLAUSE.split(text[-100:])[-1]


def last_words(text: str, count: int) -> str:
    return " ".join(text.split()[-count:])

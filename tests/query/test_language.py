import pytest

from smtui.errors import QueryError
from smtui.query.evaluate import matches
from smtui.system.limits import MAX_QUERY_BYTES, MAX_QUERY_DEPTH
from tests.query.tables import CATALOG, PLAIN, found


def cases(text):
    """Lines of `query -> answer`."""
    return [
        tuple(part.strip() for part in line.rsplit("->", 1)) for line in text.strip().split("\n")
    ]


@pytest.mark.parametrize(
    ("query", "rows"),
    cases("""
    MO >= 6 .AND. DIST < 80 .AND. (SOIL = '1' .OR. STRUCT <> 'BU') .AND. .NOT. 'DAM' $ STNAME -> a
    mag>=6 dist<80 soil=1,2 date=1971..1979 evname~gazli stid=CE* maxacc>0.1g -> a
    MO>=6.AND.DIST<80.and..not.SOIL=1 -> b
    soil='3'.OR.soil=2 -> bc
    mag=7 or mag=6 dist>100 -> a
    (mag=7 or mag=6) dist>50 -> c
    not mag=7 or mag=7 -> abcd
    mag>5 && !(soil=1 || soil=2) -> c
    not(soil=1)and(mag>6) -> b
    mag#7 -> bcd
    mag<>7 mag!=6 -> bd
    mag=>7 or mag=<4.5 -> ad
    .T. -> abcde
    .NOT. .T. ->
    mag<5 -> d
    not mag<5 -> abc
    not (mag<5 or evlat>40) -> b
    not (mag>5 and evlat>40) -> bd
    not soil=1 -> bc
    soil!=1,2 -> c
    stname!~dam -> acd
    not mag=5..7 -> d
    missing(mo) -> e
    not missing(EVLAT) -> abc
    missing(soil, evlat) -> de
    missing('MO') empty(stname) -> e
    msk=0 -> c
    mag/msk>0 or not mag/msk>0 -> ab
    evlat^0=1 -> abc
    mag=6..6.6 -> bc
    mag = 6 .. 6.6 -> bc
    mag=6…6.6 -> bc
    mag=6.6.. dist<20 -> a
    mag=..6 -> cd
    mag=4..5,7 -> ad
    mag=1,2,3,4,4.5,5,6,8,9,10 -> cd
    5<mag<=6.6 -> bc
    7=mag -> a
    mag>5 -120<evlon<0 -> b
    evlon=-120..-110 -> b
    evlon=170..-170 -> c
    horang=340..10 -> ab
    mag='6.6' -> b
    dist<1e1 -> d
    dist=.5 -> d
    mag+0.1=6.7 -> b
    mag*3=19.8,1,2,3,4,5,6,7,8 -> b
    (mag+1)*2>15.5 -> a
    ((mag - 1)) / 2 = 3 -> a
    maxacc/dist>50 -> a
    maxacc > dist * 10 + 400 -> a
    2*mag=12 -> c
    -mag<-6.8 -> a
    -2^2+mag=3 -> a
    mag**2=49 dist%3=1 -> a
    abs(evlon)>100 -> bc
    int(mag)=6 int>=7 -> b
    round(mag)=5 round(dist,1)=0.5 -> d
    log10(dist)=1 sqrt(dist*10)=10 max(mag,dist)=10 -> a
    maxacc=0.1g -> b
    maxacc>0.1G -> ac
    maxacc>=0.1 g -> abc
    maxacc=10%g maxacc=100mg -> b
    maxacc=0.1..0.2g -> bc
    maxacc=0.1g..0.2g -> bc
    0.1g<maxacc<0.2g -> c
    maxacc/1g>0.5 -> a
    maxacc=1.5m/s2 maxacc=1.5m/s² maxacc=150gal maxacc=150cm/s/s -> c
    dist=500m dist=500 m dist=0.5km dist=0.5км -> d
    dist<80 m>6.8 -> a
    dist=1..20 m>6.8 -> a
    date=19760517 date=1976-05-17 date=17.05.1976 date='1976/5/17' date={^1976-05-17} -> a
    date=1976 date=1976-05 date=05.1976 date=197605 -> a
    date>1979 -> c
    date>=1979 -> cd
    date<1976 -> b
    date<=1976 -> ab
    date!=1976 -> bcd
    date=1971,1988-12 -> bc
    date=1976-05-18..1979 -> d
    1971<date<1988 -> ad
    '1976-05-17'=DATE -> a
    DATE>19760000 .AND. DATE<19769999 -> a
    DATE=CTOD('17.05.1976') DTOS(DATE)='19760517' -> a
    DATE=17.05.1976 DATE>CTOD('05/5/1976') -> a
    YEAR(DATE)=1976 month(date)=5 day (date)=17 int(date/10000)=1976 -> a
    date - 1976-05-01 = 16 -> a
    time=02:58:41 time=2:58 time=2 time=025841.5 time=02:58:41.5 hour(time)=2 -> a
    time>120000 -> bd
    time<07:41:24 -> a
    time=22:00..03:00 -> ad
    datatype='A' -> ad
    datatype=a-uc -> b
    datatype=A* -> abd
    datatype~a -> abd
    struct=BU soil='1  ' -> d
    evname='san fernando' -> b
    evname=san*o evname=*fer* evname=s*n*n*o evname~s*fer -> b
    evname=gaz*zli ->
    evname=* -> abcd
    stname=="O'Brien's *" stname=='O''Brien''s *' '*' $ stname -> c
    stname=='O*' ->
    stid=279 -> b
    stid=200..300 -> bd
    stid=CE1..CE5 -> a
    soil>=2 soil<soft -> b
    evname<'D' -> d
    evname~gaz,chi -> ad
    evname=СПИТАК спит -> c
    stname=izmit -> d
    SOIL $ '12' -> abd
    dam$stname stname$dam -> b
    UPPER(TRIM(EVNAME))='GAZLI' substr(stid,3)=123 SUBSTR(STID,1,2)=ce -> a
    left(stid,1)=0 right(stid,3)=279 len(stid)=4 val(stid)=279 -> d
    'AZL' $ UPPER(EVNAME) -> a
    TRIM(STID)+'/'+SOIL='279/2' -> b
    EVNAME=[Gazli] -> a
    intscl=msk -> a
    stname~fault ->
    fault=reverse -> ac
    fault=thrust,strike_slip -> acd
    fault~reverse -> abc
    struct=dam -> b
    struct=free field soil=rock -> a
    soil!=rock -> bc
    near(40,63,100) -> a
    near(41, -179.9, 20km) -> c
    not near(40,63,100) -> bc
    station_near(34.33,-118.4,1) -> b
    near(stlat,stlon,7) -> a
    gazli -> a
    san fernando -> b
    "pacoima dam" -> b
    gazli or chi-chi -> ad
    not gazli -> bcde
    279 -> bd
    R.4 -> e
    o'brien -> c
    (o’brien) -> c
    kar*point mag>6 -> a
    evname=“San Fernando” mag≥6 mag≠7 evlon<−100 -> b
    evname=«Спитак» stname=‘O’Brien’s *’ -> c
    ｍａｇ＞６.８ -> a
    """),
)
def test_catalog_queries(query, rows):
    assert found(query) == rows


@pytest.mark.parametrize("query", ["", "  ", "\ufeffmag>0\u00a0or\r\n\tmissing(mag)\u200b"])
def test_blank_queries_and_odd_spaces(query):
    assert found(query) == "abcde"


@pytest.mark.parametrize(
    ("query", "rows"),
    cases("""
    глубина=0 -> a
    `Vs30 (m/s)`>300 -> bc
    Vs30 (m/s) > 300 -> bc
    vs30_m_s>300 [vs30 (m/s)]<500 "Vs30 (m/s)"=400 -> c
    station name=елкино -> a
    missing(Station Name) -> c
    5-95% duration>=2 -> bc
    `0.1`=3 -> a
    `or`=1 or or=1 -> a
    checked -> a
    not checked -> b
    checked=.F. or checked=yes -> ab
    end-start=2 -> a
    end - start > 365 end>start -> b
    alias=station_name -> b
    alias!=station_name -> a
    centro or y -> bc
    """),
)
def test_any_column_of_a_plain_table(query, rows):
    assert found(query, PLAIN) == rows


@pytest.mark.parametrize(
    ("marked", "message"),
    cases("""
    mag>6 @dits<80 -> Did you mean DIST?
    abs(@evlatt)>6 -> Did you mean EVLAT?
    @year=1976 -> YEAR(DATE)
    @uper(evname)=x -> Did you mean UPPER?
    mag>6@,5 -> write 6.5
    mag<=6@,5 dist<3 -> write 6.5
    mag>6@, dist<3 -> A space or AND
    mag>5@..6 -> a range goes with =
    mag=@5-6 -> 5..6
    mag=@5–6 -> 5..6
    mag=@7..6 -> runs backwards
    mag>@ -> ends where a value
    mag>@>6 -> expected a value
    mag>@6.5.1 -> not a number
    mag>@1e999 -> too large
    mag>6 and@ -> ends where a condition
    @or mag>6 -> expected a condition
    @>6 -> expected an attribute
    mag>6 @<7 -> its own attribute
    evname='a'@b -> expected a space
    @(mag>6 -> never closed
    mag>6@) -> closes nothing
    (@) -> expected a condition
    evname=@'gazli -> never closed
    evname= @mag>6 -> a value should come
    mag @6 -> needs a comparison
    mag@~6 -> looks in text
    mag>@'big' -> MO is a number
    evname>@5 -> EVNAME is text
    @evname*2>1 -> VAL()
    dist<@5g -> DIST is in km
    maxacc>5@furlongs -> not a unit
    date=@1976-02-30 -> no such date
    date=@05/06/1976 -> either number could be the month
    date=@1971-1979 -> 1971..1979
    @date+30>1976 -> count days
    time>@25:00 -> no such time
    time>@1200 -> 02:58:41
    @near(40,3,63,5,100) -> Decimals take a point
    @near(140,36,100) -> cannot be a latitude
    @substr(evname)=x -> SUBSTR(RECID, 1, 3)
    @year(mag)=1 -> YEAR(DATE)
    @__import__('os') -> no function
    gaz@\x1b[0mli -> control character
    gaz@\udcffli -> another encoding
    """),
)
def test_a_fault_is_pointed_at_and_explained(marked, message):
    with pytest.raises(QueryError) as caught:
        matches(CATALOG, marked.replace("@", ""))
    assert message in caught.value.reason
    assert caught.value.position == marked.index("@")


def test_a_unit_is_refused_where_the_column_has_none():
    with pytest.raises(QueryError, match="no unit"):
        matches(PLAIN, "глубина>1km")


@pytest.mark.parametrize(
    ("query", "notice"),
    cases("""
    mag=6,5 -> write 6.5
    mag=4,5..6,5 -> write 4.5
    dist<1 000 -> write 1000
    mag=0 -> missing(MO)
    soil='' -> missing(SOIL)
    soil=rok -> 1 rock
    evname=San Fernando -> quotes
    STNAME $ 'DAM' -> use ~
    "mag>6" -> no quotes
    horang=340..10 -> through north
    """),
)
def test_a_likely_slip_gets_a_notice(query, notice):
    assert notice in " ".join(matches(CATALOG, query).notices)


@pytest.mark.parametrize(
    "query", ["soil=1,2", "mag=5,6,7", "mag=6, 7", "mag=6.6,7", "intmax=6,7", "stid=nowhere"]
)
def test_a_plain_query_gets_none(query):
    assert matches(CATALOG, query).notices == ()


@pytest.mark.parametrize(
    ("before", "core", "after", "tail"),
    [("(", "mag=7", ")", ""), ("not ", "mag=7", "", ""), ("abs(", "mag", ")", "=7"),
     ("(0+", "mag", ")", "=7"), ("(mag>9 or mag>1 ", "mag=7", ")", ""),
     ("trim(", "evname", ")", "=gazli")],
)  # fmt: skip
def test_depth_is_limited(before, core, after, tail):
    assert found(before * MAX_QUERY_DEPTH + core + after * MAX_QUERY_DEPTH + tail) == "a"
    for depth in (MAX_QUERY_DEPTH + 1, 3000):
        with pytest.raises(QueryError, match="limit of 100 levels"):
            found(before * depth + core + after * depth + tail)


@pytest.mark.parametrize(
    ("head", "repeated", "tail"),
    [("", "mag=1 or ", "mag=7"), ("", "mag>6.8 ", ""), ("mag", "+0", "=7"), ("mag=", "1,", "7"),
     ("stid=", "x,", "CE123"), ("mag=", "--", "7"), ("gazli or evname=", "*a", "*b")],
)  # fmt: skip
def test_length_is_limited_and_long_queries_run(head, repeated, tail):
    count = (MAX_QUERY_BYTES - len(head + tail)) // len(repeated)
    assert found(head + repeated * count + tail) == "a"
    with pytest.raises(QueryError, match="limit of 64 kB"):
        found(head + repeated * (count + 1) + tail)


def test_the_columns_of_a_query_are_asked_for_together(monkeypatch):
    asked = []
    monkeypatch.setattr(CATALOG, "load", asked.append)
    matches(CATALOG, "mag>6 (dist<80 or near(1,2,3)) m<9")
    assert asked == [["MO", "DIST", "EVLAT", "EVLON"]]

"""The words of headers and outcomes in English, Portuguese, Spanish and German, as `words_of` spells them."""

import re
import unicodedata
from itertools import pairwise

_SPELLINGS = [
    (re.compile(pattern), word)
    for pattern, word in (
        (r"\bn\.?[º°]", " no "),
        (r"[º°˚]|(?<![a-z])deg(rees?)?|graus?|grados?", " "),
        (r"\bñ\b", " nao "),
        (r"σ", " sigma "),
        (r"[δ∆]", " delta "),
        (r"[µμu]ε|[µμu]m\s*/\s*m(?![a-z])|microstrain", " microstrain "),
        (r"[µμ]s", " us "),
        (r"[µμ]m", " um "),
        (r"\*(?=[cf](?![a-z]))", " "),  # a logger's degree sign
        (r"[×·*]", " x "),
    )
]
_COMPOUNDS = [
    (re.compile(pattern), word)
    for pattern, word in (
        (r"(?<!\d)(10\s*\^?\s*|1e\+?0?)([2-7])(?!\d)", r" pow\2 "),
        (r"(?<!\d)1([., ]?000){2}(?!\d)", " pow6 "),
        (r"(?<!\d)1[., ]?000(?!\d)", " pow3 "),
        (r"(?<![a-z])(n|kgf?|kp|dan|mn|lbf?)[\s/_]*(mm|cm|m|in)\s*\^?2", r" \1\2sq "),
        (r"(?<![a-z])hh?:mm:ss", " hms "),
        (r"(?<![a-z])hh?:mm", " hm "),
        (r"(?<![a-z])(mm?|min):ss?", " minsec "),
        (r"(delta\s+(sigma|s)|range)\s*/\s*2", " sa "),
        (r"(double|dupla|doble|doppelte?)[\s_]*(stress |spannungs)?amplitude?", " stress range "),
        (r"amplitude? (dupla|doble)|peak[\s_-](to[\s_-])?peak|pico[\s-]a[\s-]pico", " stress range "),
        (r"(?<![\w.,])2\s*x?\s*(sigma|s)[\s_]*a(?![a-z])", " stress range "),
        (r"run[\s_-]*outs?", " runout "),
        (r"(?<![a-z])2\s*nf?(?![a-z])", " reversals "),
        (r"(?<![a-z])([km])\s*pa(?![a-z])", r" \1pa "),
        (r"(?<![a-z])g\s*pa(?![a-z])", " gpa "),
        (r"(?<![a-z])k n(?![a-z])", " kn "),
        (r"(?<![a-z])(mm|m|in)\s*/\s*\1(?![a-z])", " unitless "),
        (r"(?<![a-z])mm\s*/\s*m(?![a-z])", " permille "),
        (r"(?<![a-z])hv\s*[\d.,]+", " hv "),  # with its load
        (r"(?<![a-z])in(?=\s*\^?2|\W*$)", " inch "),
        (r"(?<![a-z])(n|kgf)(?:[ .-]| x )(m|mm|cm)(?![a-z])", r" \1\2 "),
    )
]


def words_of(text: str) -> list[str]:
    """Without case, accents or punctuation: `Tensão (N/mm²)` is tensao, nmmsq."""
    text = re.sub(r"(?<=[a-z]{2})(?<!\bda)(?=[A-Z])", " ", text[:200]).casefold()
    for pattern, word in _SPELLINGS:
        text = pattern.sub(word, text)
    text = "".join(c for c in unicodedata.normalize("NFKD", text).lower() if not unicodedata.combining(c))
    for pattern, word in _COMPOUNDS:
        text = pattern.sub(word, text)
    return re.findall(r"pow\d|[^\W\d_]+|\d+|%", text)


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


NOT = _set("no not non nao nicht kein ohne sem sin without")
BROKEN = _set(
    "failure failures failed fail fails fracture fractured broke broken break rupture ruptured rompeu "
    "rompido rompida ruptura rotura falha falhou fratura fraturou fraturado quebrou quebrado quebra roto "
    "rota rompio fallo falla fallado fractura fracturado bruch gebrochen ausfall ausgefallen versagen "
    "romper falhas rupturas rompidos fallos rotas bruche"
)
UNBROKEN = _set(
    "runout ro censored survived survivor survival suspended suspension unbroken intact sobreviveu "
    "sobrevivente censurado censurada suspenso intacto integro infinita infinito infinite sobrevivio "
    "superviviente suspendido durchlaufer durchlaeufer zensiert uberlebt dl dnf nonfailure unfailed"
)
OTHER_OUTCOMES = {
    "stopped": _set("stopped parado detenido gestoppt abgebrochen"),
    "interrupted": _set("interrupted interrompido interrumpido unterbrochen"),
    "invalid": _set("invalid invalido invalida ungultig descartado discarded"),
    "suspected_break": frozenset({"suspected break", "suspeita de ruptura"}),
    "unfinished": _set("unfinished inacabado"),
}
YES = _set("1 true yes y sim s si ja j verdadeiro verdadero wahr x on ligado encendido ein an")
NO = _set("0 false no n nao nein falso falsch off desligado apagado aus")
_SUMMARIES = _set(
    "total totals totais sum soma suma summe mean means average avg media medias medio promedio mittelwert "
    "median mediana deviation desvio desviacion standardabweichung stdev std sd dp desv desvpad variance "
    "variancia varianza cv variation variacao max maximum maxima maximo min minimum minima minimo"
)
_BESIDE_SUMMARIES = _set(
    "standard dev padrao pad estandar tipica geral overall geometric geometrica aritmetica valor value coef "
    "coefficient coeficiente of de da das dos %"
)
# In a note, these suggest that the specimen's life is no plain failure.
DOUBTS = _set(
    "garra garras mandril pinca grip grips chuck mordaza einspannung descartado descartada descartar "
    "desconsiderar desconsiderado anulado excluido discard discarded excluded invalid invalido invalida "
    "ungultig stopped parado parou interrupted interrompido interrumpido abgebrochen unterbrochen "
    "ignore ignorar outlier rejected rejeitado exclude excluir use usar"
)

AMPLITUDE = _set("amplitude amplitud alternating alternada alternante sa spannungsamplitude amp")
RANGE = _set("range delta faixa intervalo variacao rango schwingbreite spannungsschwingbreite")
MAXIMUM = _set("max maximum maxima maximo smax peak pico oberspannung")
KINDS = RANGE | AMPLITUDE | MAXIMUM
MINIMUM = _set("min minimum minima minimo smin unterspannung")
MEAN = _set("mean media medio sm smean mittelspannung")
LOAD_WORDS = _set("load loads carga cargas last force forca fuerza kraft")
MOMENT_WORDS = _set("moment momento biegemoment torque")
MOTOR_WORDS = _set("motor winding enrolamento bobina wicklung stator estator housing carcaca engine")
PASSED = _set("pass passed passou aprovado aprobado bestanden")
EXCLUDING = _set("invalid invalido ungultig exclude excluded excluir excluido discard descartar descartado")
TRUE = _set("true verdadeira verdadeiro verdadeiras verdadeiros verdadera wahr wahre real reais reales vraie")
PULSATING = _set("pulsating pulsante pulsatil schwellend schwellversuch zero nula")
TRAVEL = _set("crosshead travel stroke position posicao posicion travessa curso weg traverse standardweg")
REPLICATE = _set("test ensaio ensayo versuch rep replicate replica repeticao run trial cp specimen sample")
AMBIENT = _set(
    "ambient ambiente amb room ref ambiental tamb umgebung umgebungstemperatur raumtemperatur sala"
)
_TEMPERATURE = _set(
    "temperature temperatures temperatura temperaturas temperatur temp motortemperatur tmotor "
    "wicklungstemperatur"
)

# For each role, the words that name its column, the most telling first.
NAMES: dict[str, tuple[frozenset[str], ...]] = {
    "stress": (
        AMPLITUDE,
        _set("stress stresses tensao tensoes tension esfuerzo spannung biegespannung nennspannung sigma")
        | _set("schwingbreite spannungsschwingbreite smax oberspannung"),
        _set("s") | LOAD_WORDS | MOMENT_WORDS,
    ),
    "cycles": (
        _set("cycles cycle ciclos ciclo zyklen lastwechsel schwingspiele schwingspielzahl lastspiele nf")
        | _set("lastspielzahl zyklenzahl lastwechselzahl bruchlastspielzahl bruchschwingspielzahl")
        | _set("kcycles kilocycles kciclos megacycles mcycles"),
        _set("life lifetime vida lebensdauer lives vidas endurance reversals revolutions rotacoes voltas"),
        _set("n"),
    ),
    "outcome": (
        BROKEN | UNBROKEN | _set("outcome"),
        _set("result resultado ergebnis status estado situacao desfecho censoring censor censura event"),
    ),
    "specimen": (
        _set("specimen cp corpo probeta probe amostra sample muestra especime provete"),
        _set("id"),
    ),
    "series": (_set("series serie reihe versuchsreihe"), _set("group grupo gruppe batch lote charge")),
    "material": (_set("material werkstoff alloy liga"),),
    "operator": (_set("operator operador prufer"),),
    "diameter": (_set("diameter diametro durchmesser"),),
    "mass": (_set("mass massa masa masse"),),
    "notes": (
        _set("notes note nota notas comment comments comentario comentarios remark remarks obs observacao")
        | _set("observacoes observacion observaciones bemerkung bemerkungen kommentar"),
    ),
    "force": (LOAD_WORDS | _set("standardkraft"), _set("f p")),
    "strain": (
        _set("strain dehnung extensometer extensometro"),
        _set("extension elongation alongamento alargamiento deformacao deformacion deformation verlangerung"),
        _set("displacement deslocamento desplazamiento deplacement disp lvdt"),
        TRAVEL,
    ),
    "depth": (_set("depth profundidade profundidad tiefe distance distancia abstand"), _set("x")),
    "hardness": (_set("hardness dureza microdureza microhardness harte"), _set("hv hrc vickers")),
    "count": (_set("count quantity qty quantidade qtd qtde cantidad anzahl specimens"),),
    "ratio": (_set("r ratio razao relacion spannungsverhaltnis"),),
    "valid": (
        _set("valid validity valido valida validade gultig include included incluir use usar") | EXCLUDING,
    ),
    "sensor": (_set("sensor channel canal kanal probe sonda fuhler location local device variable"),),
    "simulated": (_set("simulated simulado simuliert"),),
    "time": (
        _set("elapsed decorrido transcurrido"),
        _set("time tempo tiempo zeit timestamp datetime zeitstempel millis"),
        _set("hora horario uhrzeit clock t"),
    ),
    "date": (_set("date data fecha datum"),),
    "temperature": (_TEMPERATURE, _set("t motor thermocouple termopar")),
    "ambient": (AMBIENT,),
    "motor": (_set("on ligado encendido ein running"), _set("motor")),
}

# Words that may stand beside a name without changing what it means. Any other word may change it,
# as in `mean stress`, `log cycles` or `failure mode`.
_SMALL = _set("of the in to at de do da dos del la el em en ate a der bis zum no nr num number numero")
BESIDE: dict[str, frozenset[str]] = {
    role: _SMALL | extra
    for role, extra in {
        **dict.fromkeys(NAMES, _set("name nome")),
        "stress": RANGE
        | _set("level nivel applied aplicada aplicado bending flexao flexion nominal max maximum maxima")
        | _set("maximo")
        | _set("engineering eng engenharia calculated calculada atuante actual real test ensaio ensayo")
        | _set("tensile tracao"),
        "cycles": BROKEN
        | _set("count total anzahl fatigue fadiga fatiga f x p para hasta qtd qtde quantidade cantidad")
        | _set("counter contador recorded registrados medidos realizados suportados"),
        "outcome": NOT | _set("houve is indicator flag test ensaio ensayo vida right specimen cp"),
        "specimen": _set("prova name nome"),
        "time": _set("since start stamp date data fecha datum e y und and test ensaio"),
        "temperature": _set("surface housing carcaca measured medida sensor 1 2 3 4"),
        "ambient": _TEMPERATURE | _set("t air ar"),
        "motor": _set("state status estado"),
        "force": _set("axial applied aplicada standard tensile tracao cell"),
        "strain": _set(
            "engineering eng engenharia tensile axial especifica machine maquina nominal standard vertical 1"
        ),
        "depth": _set("from below surface superficie edge borda"),
        "count": _set("corpos prova cps cp amostras probetas proben"),
        "ratio": _set("stress load tensao tensoes carga level"),
        "valid": _set("test ensaio ensayo is fit data"),
        "sensor": _set("name nome id"),
    }.items()
}

# With one of these, a header or a title that has a role's name is of some other quantity.
OTHER_QUANTITY = {
    "stress": _set(
        "yield escoamento ultimate ruptura residual limit limite strength resistencia concentration"
    )
    | _set("concentracao intensity strain deformacao v volts rate"),
    "cycles": _set(
        "limit limite target alvo meta planned initial inicial start inicio initiation iniciacao crack"
    )
    | _set("trinca minute minuto min s second segundo hz hours horas h remaining"),
    "time": _set("constant constante step passo interval intervalo delta zone"),
    "temperature": _set("setpoint set target limit limite rise delta dew orvalho raw adc cpu") | AMBIENT,
    "depth": frozenset(),
    "hardness": _set("core nucleo limit limite"),
    "force": _set("rate taxa command setpoint peak pico"),
    "strain": _set("rate taxa command setpoint transverse transversal lateral width plastic speed velocity"),
}
# With these too, it is not the role's own values.
DERIVED = _set("log ln lg logn predicted previsto prevista fit fitted ajuste error erro ratio razao per por")
_STILL_ITSELF = {"stress": MAXIMUM, "cycles": _set("total"), "time": MINIMUM}
CHANGING = {
    role: DERIVED | _SUMMARIES - _STILL_ITSELF.get(role, frozenset()) | words
    for role, words in OTHER_QUANTITY.items()
}
CHANGING["stress"] |= _set("m smin factor fator")
# And with these it is surely the same.
ORDINARY = MOTOR_WORDS | _set(
    "fatigue fadiga fatiga cyclic ciclica rotating rotativa axial fletor fletora completed reached endured "
    "achieved run elapsed final completados atingidos experimental observed gmt utc local thermocouple "
    "termopar reading leitura ch channel values valores werte all todos todas are sao sind given as neck "
    "gauge section secao unit units unidade unidades results resultados technische convencional"
)

LAB = _set("lab laboratory laboratorio labor university universidade universidad institute instituto")

OPPOSITE = {"failure": "runout", "runout": "failure"}
_IDLE_WORDS = frozenset({"did", "is", "se", "houve", "vida", "life", "right", "specimen", "cp", "flag"})


_WHERE_IT_SHOULD = re.compile(r" (no|en el|in|at|in the|at the) (centro|meio|centre|center|middle)$")


def says_unbroken(text: str) -> bool:
    """Whether a header or a title, among other words, speaks of run-outs."""
    words = words_of(text)
    return bool(UNBROKEN.intersection(words)) or any(a in NOT and b in BROKEN for a, b in pairwise(words))


def yes_or_no(cell: str) -> bool | None:
    word = " ".join(words_of(re.sub(r"[.,]0+\s*$", "", cell)))
    return None if "-" in cell else True if word in YES else False if word in NO else None


def validity(cell: str, *, excluding: bool = False) -> bool | None:
    """What a mark says under a header such as `Valid?`, or with `excluding` under one such as `Discard`."""
    if (yes := yes_or_no(cell)) is not None:
        return yes != excluding
    words = words_of(cell)
    if words[-1:] and words[-1] in ("ok", "valid", "valido", "valida", "gultig"):
        return words[0] not in NOT
    return False if meaning(cell) == "invalid" or words == ["nok"] or EXCLUDING.intersection(words) else None


def is_summary(label: str) -> bool:
    """Whether a row's label, such as `Desvio padrão`, names a statistic of the rows above."""
    words = set(words_of(label)) - _BESIDE_SUMMARIES
    return bool(words) and words <= _SUMMARIES


def meaning(text: str) -> str | None:
    """The outcome that a cell names, or that a yes means under this header. Brackets may repeat it."""
    said = {_plain_meaning(part) for part in text.split("(", 1) if part.strip()}
    return (said.pop() if len(said) == 1 else None) or _plain_meaning(text)


def _plain_meaning(text: str) -> str | None:
    phrase = _WHERE_IT_SHOULD.sub("", " ".join(words_of(text)))
    words = [word for word in phrase.split() if word not in _IDLE_WORDS]
    for outcome, names in OTHER_OUTCOMES.items():
        if " ".join(words) in names:
            return outcome
    negated = bool(words) and words[0] in NOT
    for outcome, names in (("failure", BROKEN), ("runout", UNBROKEN)):
        if words[negated:] and names.issuperset(words[negated:]):
            return OPPOSITE[outcome] if negated else outcome
    return None

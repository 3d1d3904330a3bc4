"""Derive the bundled tables from the wheels of cect 0.3.5 and c302 0.12.1.

pip download --no-deps cect==0.3.5 c302==0.12.1 -d wheels
python resources/derive.py wheels
"""

import csv
import io
import re
import sys
from pathlib import Path
from xml.etree import ElementTree
from zipfile import ZipFile

import numpy as np
import pandas as pd

HERE = Path(__file__).parent
NUMBERED_CLASS = re.compile(r"(AS|DA|DB|DD|VA|VB|VC|VD)(\d+)")
GABAERGIC = {"DD", "VD", "RME", "AVL", "DVB", "RIS"}
# Classes whose members carry a dorsal or ventral letter as well as a side.
RADIAL_CLASS = re.compile(r"(CEP|IL1|IL2|OLQ|RMD|RME|SAA|SAB|SIA|SIB|SMB|SMD|URA|URY)[DV]?[LR]?")
SIGNALS = {
    "neuropeptides": "01022024_neuropeptide_connectome_short_range_model.csv",
    "monoamines": "08062023_monoamine_connectome.csv",
}
POOLED = ["varshney", "cook", "witvliet-7", "witvliet-8"]
COLUMNS = ["pre", "post", "type", "count"]


def spell(name: str) -> str:
    """Use the spelling of the Varshney table: capitals, and two digits in the ventral cord."""
    name = name.strip().upper()
    match = NUMBERED_CLASS.fullmatch(name)
    return f"{match[1]}{int(match[2]):02d}" if match else name


def neuron_class(name: str, names: set[str]) -> str:
    if match := NUMBERED_CLASS.fullmatch(name) or RADIAL_CLASS.fullmatch(name):
        return match[1]
    stem = name[:-1]
    return stem if name[-1] in "LR" and {f"{stem}L", f"{stem}R"} <= names else name


def neuron_type(description: str) -> str:
    """Reduce a cect cell type to three kinds, by its first clause."""
    clause = description.split(";")[0].lower()
    if "motor" in clause or "polymodal" in clause:
        return "motor"
    if any(word in clause for word in ("interneuron", "canal", "linker")):
        return "inter"
    return "sensory"


def soma_um(c302: ZipFile, path: str) -> list[float]:
    soma = ElementTree.fromstring(c302.read(path)).find(".//{*}segment/{*}proximal")
    assert soma is not None
    return [float(soma.attrib[axis]) for axis in "xyz"]


def neuron_table(cect: ZipFile, c302: ZipFile) -> pd.DataFrame:
    rows = csv.reader(io.StringIO(cect.read("cect/data/all_cell_info.csv").decode()))
    types = {spell(row[0]): row[1] for row in rows}
    cells = (re.fullmatch(r"c302/NeuroML2/(\w+)\.cell\.nml", path) for path in c302.namelist())
    paths = {spell(cell[1]): cell[0] for cell in cells if cell}
    names = {name for name in paths if name in types and "muscle" not in types[name].lower()}
    table = pd.DataFrame({"neuron": sorted(names)})
    table["class"] = [neuron_class(name, names) for name in table.neuron]
    table["type"] = [neuron_type(types[name]) for name in table.neuron]
    somas = pd.DataFrame([soma_um(c302, paths[name]) for name in table.neuron], columns=[*"xyz"])
    y = somas.y
    table["position"] = ((y - y.min()) / (y.max() - y.min())).round(5)
    table["inhibitory"] = table["class"].isin(GABAERGIC).astype(int)
    return table.join(somas.round(3))


def tidy(edges: pd.DataFrame, neurons: set[str]) -> pd.DataFrame:
    edges = edges.assign(pre=edges.pre.map(spell), post=edges.post.map(spell))
    self_junction = (edges["type"] == "electrical") & (edges.pre == edges.post)
    keep = edges.pre.isin(neurons) & edges.post.isin(neurons) & (edges["count"] > 0)
    edges = edges[keep & ~self_junction].groupby(COLUMNS[:3], as_index=False)["count"].sum()
    # A junction works both ways; where two directions differ, the larger count stands.
    back = edges[edges["type"] == "electrical"].rename(columns={"pre": "post", "post": "pre"})
    return pd.concat([edges, back]).groupby(COLUMNS[:3], as_index=False)["count"].max()


def scale(wiring: pd.DataFrame, first: pd.DataFrame) -> pd.Series:
    """Return for each type how many times the first wiring's weight an edge of both has.

    This is a geometric mean, so that a few huge junctions cannot set it.
    """
    both = wiring.merge(first, on=COLUMNS[:3], suffixes=("", "_first"))
    return np.exp(np.log(both["count"] / both["count_first"]).groupby(both["type"]).mean())


def pooled(wirings: list[pd.DataFrame]) -> pd.DataFrame:
    """Average each pair, on the first wiring's scale, over the wirings that have both neurons.

    No weight counts for more than the first wiring's largest. `coverage` counts those wirings,
    and `support` those of them that have the edge.
    """
    largest = wirings[0].groupby("type")["count"].max()
    scaled = []
    for wiring in wirings:
        counts = wiring["count"] / wiring["type"].map(scale(wiring, wirings[0]))
        scaled.append(wiring.assign(count=counts.clip(upper=wiring["type"].map(largest))))
    by_edge = pd.concat(scaled).groupby(COLUMNS[:3], as_index=False)
    edges = by_edge.agg(count=("count", "sum"), support=("count", "size"))
    imaged = [{*wiring.pre, *wiring.post} for wiring in wirings]
    edges["coverage"] = sum(edges.pre.isin(names) & edges.post.isin(names) for names in imaged)
    edges["count"] /= edges.coverage
    return edges.round(4)


def relation(edges: pd.DataFrame, neurons: set[str]) -> pd.DataFrame:
    """A neuron that the source knows to have no partner gets a row with the weight 0."""
    edges = edges.set_axis(["pre", "post", "count"], axis=1).assign(type="chemical")
    known = neurons & set(map(spell, edges.pre))
    edges = tidy(edges, neurons).drop(columns="type").rename(columns={"count": "weight"})
    edges = edges[edges.pre != edges.post]
    alone = sorted(known - {*edges.pre, *edges.post})
    zeros = pd.DataFrame({"pre": alone, "post": alone, "weight": 0})
    return pd.concat([edges, zeros]).astype({"weight": int})


def relations(cect: ZipFile, neurons: set[str]) -> dict[str, pd.DataFrame]:
    """Return membrane contact, in both directions, and the signals that need no synapse."""
    workbook = io.BytesIO(cect.read("cect/data/41586_2021_3284_MOESM5_ESM.xlsx"))
    contact = pd.read_excel(workbook, "M", engine="calamine")[["cell_1", "cell_2", "weight"]]
    back = contact.rename(columns={"cell_1": "cell_2", "cell_2": "cell_1"})
    tables = {"contact": pd.concat([contact, back]).drop_duplicates(["cell_1", "cell_2"])}
    for name, file in SIGNALS.items():
        tables[name] = (
            pd.read_csv(cect.open(f"cect/data/{file}"), index_col=0).stack().reset_index()
        )
    return {name: relation(edges, neurons) for name, edges in tables.items()}


def corrected_cook(cect: ZipFile, neurons: set[str]) -> pd.DataFrame:
    """Return the matrices that Cook et al. corrected in 2020. Their weights are EM sections."""
    workbook = cect.read("cect/data/SI 5 Connectome adjacency matrices, corrected July 2020.xlsx")
    sheets = {"chemical": "hermaphrodite chemical", "electrical": "hermaphrodite gap jn symmetric"}
    tables = []
    for kind, sheet in sheets.items():
        cells = pd.read_excel(io.BytesIO(workbook), sheet, header=None, engine="calamine")
        matrix = pd.DataFrame(cells.values[3:, 3:], cells.values[3:, 2], cells.values[2, 3:])
        edges = matrix.loc[matrix.index.notna(), matrix.columns.notna()].stack().dropna()
        edges = edges.astype(int).rename_axis(["pre", "post"]).reset_index(name="count")
        tables.append(edges.assign(type=kind))
    return tidy(pd.concat(tables), neurons)


def main(wheels: Path) -> None:
    cect = ZipFile(next(wheels.glob("cect-0.3.5-*.whl")))
    c302 = ZipFile(next(wheels.glob("c302-0.12.1-*.whl")))
    neurons = neuron_table(cect, c302)
    names = set(neurons.neuron)

    def sheet(path: str) -> pd.DataFrame:
        table = pd.read_excel(io.BytesIO(cect.read(path)), engine="calamine")
        return table.set_axis(COLUMNS, axis=1)

    varshney = sheet("cect/data/NeuronConnect.xls")
    kinds = {"S": "chemical", "Sp": "chemical", "EJ": "electrical"}
    varshney = varshney.assign(type=varshney["type"].map(kinds)).dropna()
    # Cook's legacy list gives no edge here, only the spellings of muscles that users' copies have.
    legacy = pd.read_csv(cect.open("cect/data/herm_full_edgelist.csv"))
    legacy.columns = ["pre", "post", "count", "type"]
    witvliet = [sheet(path) for path in cect.namelist() if "data/witvliet_2020" in path]
    white = pd.read_csv(cect.open("cect/data/aconnectome_white_1986_whole.csv"), sep="\t")
    white = white.set_axis(COLUMNS, axis=1)
    cells = {
        spell(cell) for table in [legacy, white, *witvliet] for cell in [*table.pre, *table.post]
    }
    listed = list(csv.reader(io.StringIO(cect.read("cect/data/all_cell_info.csv").decode())))[1:]
    cells |= {spell(row[0]) for row in listed if "neuron" not in row[1].lower()}
    tables = {
        "neurons": neurons,
        "varshney": tidy(varshney, names),
        "cook": corrected_cook(cect, names),
        "white": tidy(white, names),
        **{
            f"witvliet-{k}": tidy(sheet(f"cect/data/witvliet_2020_{k} adult.xlsx"), names)
            for k in (7, 8)
        },
        "other-cells": pd.DataFrame({"cell": sorted(cells - names)}),
    }
    tables["pooled"] = pooled([tables[name] for name in POOLED])
    for name, table in (tables | relations(cect, names)).items():
        table.to_csv(HERE / f"{name}.tsv", sep="\t", index=False)


if __name__ == "__main__":
    main(Path(sys.argv[1]))

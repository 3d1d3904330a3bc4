"""What the names of the models, the wirings and the published cohorts stand for."""

from collections.abc import Sequence

from wormsym.report.results import Results

WIRINGS = {
    "varshney": "Varshney et al. 2011",
    "cook": "Cook et al. 2019 (corrected in 2020; its weights are EM sections)",
    "pooled": "Varshney et al. 2011, Cook et al. 2019 and Witvliet et al. 2021, pooled",
    "white": "White et al. 1986, in the version of Varshney et al. 2011 with the pharynx added",
    "witvliet-7": "Witvliet et al. 2021, data set 7",
    "witvliet-8": "Witvliet et al. 2021, data set 8",
}
_BOKMAN = (
    "recorded by Bokman et al. 2024 under six chemical stimuli. Each recording counts as an animal, "
    "although one may recur"
)
COHORTS = {
    "avila": "the DA and VA motor neurons, recorded by Avila et al.",
    "dag": "the heads of freely moving animals, recorded by Dag et al. 2023",
    "kato": "the heads of animals, recorded by Kato et al. 2015",
    "uzel": "one matrix of mean correlations, by Uzel et al. 2022",
    "bokman-unc13": "sensory neurons of the mutant unc-13, which lacks most synaptic release, "
    + _BOKMAN,
    "bokman-unc31": "sensory neurons of the mutant unc-31, which lacks most peptide release, "
    + _BOKMAN,
    "planted": "simulated activity that follows known fibers, as a control",
}
# Each ends the sentence "A neuron should act like those that".
MODELS = {
    "wiring": "are its partners in gap, inputs or shared-inputs. This is the verdict's model",
    "gap": "have gap junctions with it",
    "inputs": "send synapses to it",
    "shared-inputs": "get input from the same neurons",
    "outputs": "get synapses from it",
    "uzel-1": "have the same inputs, gap junctions included",
    "uzel-2": "have the same inputs two steps back, gap junctions included",
    "input-trees": "have similar inputs at each of three steps back",
    "fibers": "are in its fiber",
    "near-fibers": "are in its near fiber",
    "flow-communities": "are in its community",
    "flow-roles": "have its role",
    "kunert": "fluctuate with it near rest, in the simulation of Kunert et al. 2017",
    "linear-network": "correlate with it in a linear network whose weights are fitted on the wiring",
    "contact": "touch it",
    "neuropeptides": "can signal to it by a neuropeptide",
    "monoamines": "can signal to it by a monoamine",
}


def _used(results: Results, column: str, *tables: str) -> set[str]:
    found = (results.named(name) for name in tables)
    return {name for table in found if table is not None for name in table[column]}


def _sentence(words: str) -> str:
    return f"{words[0].upper()}{words[1:].removesuffix('.')}."


def names_in(results: Results, own_cohorts: Sequence[str]) -> dict[str, dict[str, str]]:
    """Return the meanings of the names that this run's figures show, under a heading for each kind."""
    models = _used(results, "model", "prediction/cohorts.tsv")
    wirings = _used(results, "wiring", "prediction/cohorts.tsv", "experiments/atlas.tsv")
    cohorts = set(results.cohorts("data")) - set(own_cohorts)
    kinds = {
        "The models of the prediction": {
            name: f"A neuron should act like those that {partners}."
            for name, partners in MODELS.items()
            if name in models
        },
        "The wirings": {name: _sentence(text) for name, text in WIRINGS.items() if name in wirings},
        "The cohorts": {name: _sentence(text) for name, text in COHORTS.items() if name in cohorts},
    }
    return {heading: meanings for heading, meanings in kinds.items() if meanings}

"""The terms that the report and the manual use, in plain words."""

import re
from collections.abc import Mapping

from markupsafe import Markup, escape

TERMS = {
    "ablation": "Removing a neuron, or a pair of neurons, from the wiring to see what changes.",
    "adjusted Rand index": "How alike two divisions into groups are: 1 for the same groups, and 0 by chance.",
    "anatomy": "What is known of a neuron without its wiring: its class, its type and the place of its cell body.",
    "AUC": "How often a predictor ranks a pair that responded above one that did not: 0.5 by chance, and 1 at best.",
    "base": "The small network that is left when each fiber is drawn as one node.",
    "binary": "With every connection counted as 1. With integer weights, each counts by its number of synapses.",
    "bootstrap": "The analysis repeated on a random draw of the data, such as of the animals.",
    "ceiling": "The share of the variance that the animals agree on. It bounds a prediction for other animals.",
    "class": "Neurons of one kind, such as a left and a right twin.",
    "cluster": "A group of neurons that are more synchronous with each other than with the rest.",
    "cohort": "A set of recordings that are averaged, such as one lab's animals of one strain.",
    "collapsed": (
        "The circuit with the neurons of each fixed class, such as a left and a right twin, merged into one "
        "node."
    ),
    "coloring": "A division of the neurons into groups, each of which is called a color.",
    "community": "A group of neurons within which a signal that follows the wiring tends to stay.",
    "community variation": "How much a removal changes the communities, from 0 for no change to 1.",
    "consensus": "The clusters that many measures of synchrony and two ways of clustering agree on.",
    "corrected": "Said of a p that allows for the best of several tries having been chosen.",
    "cut": "One set of clusters from the consensus tree. There is one for each number of clusters.",
    "defies": (
        "A neuron defies its wiring if the wiring makes its prediction worse, and points clearly the wrong "
        "way. Some do so by chance."
    ),
    "drive": "A current that a simulation feeds into some neurons, in picoamperes (pA).",
    "dynamics": "A model in which each neuron has a voltage that follows its synapses and gap junctions.",
    "edit": "One connection that a repair adds or removes.",
    "fiber": "A group of neurons that get the same input from each group. In theory they act alike.",
    "flow": "A model in which a signal walks at random along the wiring, and prefers strong connections.",
    "gain": "The share of the variance in synchrony that a model explains beyond the best prediction without wiring.",
    "gap junction": "An electrical connection between two neurons, which works in both directions.",
    "held-out": "Hidden from the model, so that what it says of this neuron is a real prediction.",
    "imbalance": "How unlike each other the members of near fibers are, from 0 for exact fibers to 1.",
    "interval": "The range of values that the data is consistent with, at 95% confidence.",
    "level": (
        "What a repair demands. At balanced, each group's neurons have equal inputs. At distinct, different "
        "groups also have different inputs. At minimal, the groups are exactly the fibers."
    ),
    "LoS": (
        "The level of synchronicity: how close two traces stay in value, from 0 to 1. In a name such as "
        "los:0.16, the number is the width within which values count as close."
    ),
    "loss": "The share of a response that a removal takes away. A negative one makes the response larger.",
    "Louvain": "A search for groups with strong ties inside. It has random steps, so it is run many times.",
    "Markov time": "How long a signal may spread. A longer time usually gives fewer, larger communities.",
    "mode": "A pattern over the neurons that grows or fades as a whole.",
    "near fiber": "A group of neurons whose connections with each group are nearly the same.",
    "orbit": "Neurons that can change places without any change to the wiring. An orbit lies within a fiber.",
    "outlier": (
        "A neuron whose removal changes the communities far more than that of most others, and so disrupts "
        "them. The removal of a sustained outlier changes how clear they are."
    ),
    "partition": (
        "One division of all neurons into groups. Those of the flow are named P1, P2 and so on, from fine to "
        "coarse."
    ),
    "PLV": "The phase-locking value: how steadily two rhythms keep in step, from 0 to 1.",
    "pooled": (
        "The mean of the published wirings of Varshney, Cook and two adults of Witvliet et al., wherever each "
        "has both neurons."
    ),
    "qualifies": (
        "By the repair paper's rule, a repair qualifies if its uncorrected p is below 0.05 and it edits at "
        "most 25% of the connections. A study can set other limits."
    ),
    "repair": "The fewest connections to add or remove so that given groups become fibers.",
    "rival": "An explanation without wiring, such as by class and position, that the wiring has to beat.",
    "role": "A group of neurons with a like pattern of paths into and out of them.",
    "route": "The classes that a signal passes in turn, from the stimulus to the first neuron that is read.",
    "shuffle": "The same data with neurons exchanged at random. p is the share of shuffles that do as well.",
    "study": "A folder with one config, its recordings and their results.",
    "surrogate": "Made-up synchrony that depends on class and position as the real one does, and on nothing else.",
    "sweep": "A series of simulations in which one quantity, usually the drive, is raised step by step.",
    "synchrony": "How alike two neurons' activity is over time. The verdict uses their correlation.",
    "threshold": "The drive at which a simulated network's rest turns unstable.",
    "type I": "A simulated synapse that follows its sender's voltage at once.",
    "type II": "A simulated synapse that opens and closes slowly.",
    "uncollapsed": "The circuit with one node for each neuron.",
    "variance": (
        "How much synchrony differs from pair to pair. A prediction is scored by the share of this that it "
        "explains."
    ),
    "verdict": "The answer to whether wiring predicts activity beyond anatomy: yes, no or cannot tell.",
    "VI": "The variation of information: how far apart two partitions are, from 0 for the same to 1.",
    "wiring": "The synapses and gap junctions between the neurons, also called the connectome.",
    "with-sources": "The circuit together with the neurons outside it that send to it.",
}
_ONLY_OF_THE_WORM = ("pooled",)
# Other forms of a term that link to it.
_FORMS = {
    "communities": "community",
    "defiant": "defies",
    "defy": "defies",
    "qualify": "qualifies",
    "type-I": "type I",
    "type-II": "type II",
}
# These are also ordinary words.
_NOT_LINKED = ("corrected", "cut", "study")
# A term with capitals must have them, or "loses" would be the plural of LoS.
_SPELLINGS = [
    term if term.islower() else f"(?-i:{term})"
    for term in sorted([*TERMS, *_FORMS], key=len, reverse=True)
    if term not in _NOT_LINKED
]
_PATTERN = re.compile(rf"\b({'|'.join(_SPELLINGS)})(?:s|es)?\b(?![-/])", re.IGNORECASE)


def anchor(term: str) -> str:
    return "term-" + term.lower().replace(" ", "-")


def _terms_for(is_worm: bool) -> dict[str, str]:
    return {term: text for term, text in TERMS.items() if is_worm or term not in _ONLY_OF_THE_WORM}


def _linked(text: str, terms: Mapping[str, str]) -> Markup:
    meanings = {term.lower(): meaning for term, meaning in terms.items()}
    forms = {form.lower(): term.lower() for form, term in _FORMS.items()}
    parts = []
    end = 0
    for match in _PATTERN.finditer(text):
        term = forms.get(match[1].lower(), match[1].lower())
        if meaning := meanings.pop(term, None):
            link = Markup('<a class="term" href="#{}" title="{}">{}</a>').format(
                anchor(term), meaning, match[0]
            )
            parts += [escape(text[end : match.start()]), link]
            end = match.end()
    return Markup().join([*parts, text[end:]])


def with_links(text: str) -> Markup:
    """Escape a text, and link the first use of each term in it to the glossary."""
    return _linked(text, TERMS)

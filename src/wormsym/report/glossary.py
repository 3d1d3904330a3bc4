"""The terms that the report and the manual use, in plain words."""

import re

from markupsafe import Markup, escape

TERMS = {
    "ablation": "Removing a neuron, or a pair of neurons, from the wiring to see what changes.",
    "anatomy": "What is known of a neuron without its wiring: its class, its type and the place of its cell body.",
    "AUC": "How often a predictor ranks a pair that responded above one that did not: 0.5 by chance, and 1 at best.",
    "base": "The small network that is left when each fiber is drawn as one node.",
    "ceiling": "The share of the variance that the animals agree on. It bounds a prediction for other animals.",
    "class": "Neurons of one kind, such as a left and a right twin.",
    "cluster": "A group of neurons that are more synchronous with each other than with the rest.",
    "cohort": "A set of recordings that are averaged, such as one lab's animals of one strain.",
    "coloring": "A division of the neurons into groups, each of which is called a color.",
    "community": "A group of neurons within which a signal that follows the wiring tends to stay.",
    "consensus": "The clusters that many measures of synchrony and two ways of clustering agree on.",
    "fiber": "A group of neurons that get the same input from each group. In theory they act alike.",
    "gain": "The share of the variance in synchrony that a model explains beyond the best prediction without wiring.",
    "gap junction": "An electrical connection between two neurons, which works in both directions.",
    "held-out": "Hidden from the model, so that what it says of this neuron is a real prediction.",
    "imbalance": "How unlike each other the members of near fibers are, from 0 for exact fibers to 1.",
    "interval": "The range of values that the data is consistent with, at 95% confidence.",
    "LoS": "The level of synchronicity: how close two traces stay in value, from 0 to 1.",
    "loss": "The share of a response that a removal takes away. A negative one makes the response larger.",
    "Markov time": "How long a signal may spread. A longer time gives fewer, larger communities.",
    "near fiber": "A group of neurons whose connections with each group are nearly the same.",
    "orbit": "Neurons that can change places without any change to the wiring. An orbit lies within a fiber.",
    "repair": "The fewest connections to add or remove so that given groups become fibers.",
    "route": "The classes that a signal passes in turn, from the stimulus to the first neuron that is read.",
    "shuffle": "The same data with neurons exchanged at random. p is the share of shuffles that do as well.",
    "surrogate": "Made-up synchrony that depends on class and position as the real one does, and on nothing else.",
    "synchrony": "How alike two neurons' activity is over time. The verdict uses their correlation.",
    "wiring": "The synapses and gap junctions between the neurons, also called the connectome.",
}
# A term with capitals must have them, or "loses" would be the plural of LoS.
_SPELLINGS = [
    term if term.islower() else f"(?-i:{term})" for term in sorted(TERMS, key=len, reverse=True)
]
_PATTERN = re.compile(rf"\b({'|'.join(_SPELLINGS)})(?:s|es)?\b(?![-/])", re.IGNORECASE)


def anchor(term: str) -> str:
    return "term-" + term.lower().replace(" ", "-")


def with_links(text: str) -> Markup:
    """Escape a text, and link the first use of each term in it to the glossary."""
    meanings = {term.lower(): meaning for term, meaning in TERMS.items()}
    parts = []
    end = 0
    for match in _PATTERN.finditer(text):
        if meaning := meanings.pop(match[1].lower(), None):
            link = Markup('<a class="term" href="#{}" title="{}">{}</a>').format(
                anchor(match[1]), meaning, match[0]
            )
            parts += [escape(text[end : match.start()]), link]
            end = match.end()
    return Markup().join([*parts, text[end:]])

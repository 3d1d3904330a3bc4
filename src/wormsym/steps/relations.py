"""From users' files to the relations that can be candidates or rivals of the wiring."""

from collections.abc import Mapping

from wormsym._support.notes import Notes
from wormsym.core.circuit import NeuronTable
from wormsym.core.network import Network
from wormsym.inference.prediction.relations import likeness
from wormsym.io.annotations.features import read_features
from wormsym.io.networks.reading import _read_further
from wormsym.settings import Settings, relation_label


def read_relations(
    files: Mapping[str, str], neurons: NeuronTable, settings: Settings
) -> dict[str, Network]:
    """Read each label's file as a network, or as a table of features if the settings list it as one."""
    feature_labels = set(map(relation_label, settings.prediction.features))
    return {
        label: likeness(*read_features(file, neurons, Notes(), settings.reading.for_text()))
        if label in feature_labels
        else _read_further(file).combined()
        for label, file in files.items()
    }

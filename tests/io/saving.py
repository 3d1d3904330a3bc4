"""Write small workbooks, HDF5 and NWB files, and put recordings in a form to compare."""

import h5py
import numpy as np
import pandas as pd


def save_sheets(path, **tables):
    with pd.ExcelWriter(path, engine="openpyxl") as book:
        for name, table in tables.items():
            table.to_excel(book, sheet_name=name, index=False)
    return path


def save_hdf5(path, **arrays):
    with h5py.File(path, "w") as file:
        file.update(arrays)
    return path


def save_series(path, values, rates=None):
    """Write the part of NWB that holds a series for each key of `values`, at 3 Hz or at its rate."""
    with h5py.File(path, "w") as file:
        for name in values:
            series = file.create_group(name)
            series["data"] = np.asarray(values[name])
            series["starting_time"] = 0.0
            series["starting_time"].attrs["rate"] = (rates or {}).get(name, 3.0)
    return path


def traces_of(recordings):
    """Return each animal as a dict from a neuron to its trace, in the digits that float32 keeps."""
    return [
        dict(zip(recording.names, recording.traces.T.round(5).tolist(), strict=True))
        for recording in recordings
    ]


def animals(*tables):
    """Return what `traces_of` gives for the animals in these tables."""
    return [table.round(5).to_dict("list") for table in tables]

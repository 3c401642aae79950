"""What a process is, and how one is run."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Annotated, Any, Generic, TypeVar

import polars as pl
from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from spanrisk import InputError, Notice, __version__
from spanrisk_service.datasets import Catalogue, DatasetInfo, FileInfo, SeriesInfo
from spanrisk_service.problems import Fault, ProblemError, printable


class Input(BaseModel):
    """A part of a request. Nothing is coerced, and nothing unknown is let through."""

    model_config = ConfigDict(extra="forbid", strict=True, frozen=True, allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _is_an_object(cls, given: object) -> object:
        if not isinstance(given, dict | cls):
            raise ValueError(f"Input should be a JSON object, whose fields are {', '.join(cls.model_fields)}")
        return given


# JSON has one kind of number, and 1e6 is a whole one.
Whole = Annotated[int, BeforeValidator(lambda n: int(n) if isinstance(n, float) and n.is_integer() else n)]


class Seeded(Input):
    """The inputs of a process that draws random numbers."""

    seed: Whole = Field(0, ge=0, le=2**53, description="The same inputs and seed give the same result.")


class SeriesRef(Input):
    """An input that names a series of a dataset. Each kind of use says which series will do."""

    id: str = Field(description="The dataset's id.")

    def select(self, series: list[SeriesInfo]) -> SeriesInfo:
        """The series to use, or an `InputError` that says why none will do."""
        raise NotImplementedError


class Output(BaseModel):
    """A part of a result. A NaN or an infinity fails the job, where JSON would have made it a null."""

    model_config = ConfigDict(allow_inf_nan=False)


class DatasetUsed(Output):
    id: str
    files: list[FileInfo]


class Provenance(Output):
    job_id: str | None = Field(description="Null when run from the command line.")
    version: str = Field(description="The version of spanrisk.")
    seed: int | None = Field(description="Null when nothing is random.")
    datasets: list[DatasetUsed]


class Result(Output):
    warnings: list[Notice]
    provenance: Provenance


@dataclass(frozen=True)
class Context:
    """What a run has besides its inputs. `progress` raises when the job is to stop."""

    provenance: Provenance
    progress: Callable[[float], None]
    series: Callable[[SeriesRef], tuple[SeriesInfo, pl.DataFrame]]


InputsT = TypeVar("InputsT", bound=Input)
ResultT = TypeVar("ResultT", bound=Result)


@dataclass(frozen=True)
class Example:
    title: str
    inputs: dict[str, Any]


@dataclass(frozen=True)
class Process(Generic[InputsT, ResultT]):
    id: str
    title: str
    description: str
    inputs: type[InputsT]
    result: type[ResultT]
    run: Callable[[InputsT, Context], ResultT]
    examples: list[Example]
    dataset_field: tuple[str, ...] = ()
    """The path to the `SeriesRef` that `spanrisk run --file` fills in."""

    def execute(
        self,
        inputs: InputsT,
        catalogue: Catalogue,
        *,
        job_id: str | None = None,
        progress: Callable[[float], None] = lambda _: None,
    ) -> dict[str, Any]:
        """Run, and return the result as JSON values."""
        datasets = resolve_datasets(inputs, catalogue)

        def series(ref: SeriesRef) -> tuple[SeriesInfo, pl.DataFrame]:
            offered = datasets[ref.id].series
            chosen = ref.select(offered)
            return chosen, catalogue.table(ref.id, offered.index(chosen))

        provenance = Provenance(
            job_id=job_id,
            version=__version__,
            seed=inputs.seed if isinstance(inputs, Seeded) else None,
            datasets=[DatasetUsed(id=id, files=dataset.files) for id, dataset in datasets.items()],
        )
        return self.run(inputs, Context(provenance, progress, series)).model_dump(mode="json")


def resolve_datasets(inputs: Input, catalogue: Catalogue) -> dict[str, DatasetInfo]:
    """The datasets that the inputs name. Only summaries are read, so the API can call it too."""
    datasets = {}
    for path, ref in _series_refs(inputs, "inputs"):
        dataset = catalogue.describe(ref.id)
        if dataset is None:
            message = f"There is no dataset {printable(ref.id)}. Upload the files, or use --file."
            raise ProblemError(422, "no_such_dataset", Fault(field=f"{path}.id", message=message))
        try:
            ref.select(dataset.series)
        except InputError as error:
            raise ProblemError(422, "unsuitable_dataset", Fault(field=path, message=str(error))) from None
        datasets[ref.id] = dataset
    return datasets


def _series_refs(value: object, path: str) -> Iterator[tuple[str, SeriesRef]]:
    match value:
        case SeriesRef():
            yield path, value
        case Input():
            for name, field in value:
                yield from _series_refs(field, f"{path}.{name}")
        case list():
            for i, item in enumerate(value):
                yield from _series_refs(item, f"{path}[{i}]")

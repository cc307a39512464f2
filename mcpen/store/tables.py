"""The tables of schema.sql as SQLModel classes. A test holds the two together."""

from sqlalchemy.orm import registry
from sqlmodel import Field, SQLModel


class BaseRow(SQLModel, registry=registry()):
    """The base of the tables, with a registry apart from that of any program that imports mcpen."""


class InstanceRow(BaseRow, table=True):
    __tablename__ = "instances"
    instance_id: int | None = Field(default=None, primary_key=True)
    digest: str
    name: str
    population: int


class UnitRow(BaseRow, table=True):
    __tablename__ = "units"
    unit_key: int = Field(primary_key=True)
    instance_id: int
    position: int
    unit_id: str
    name: str
    region: str
    population: int
    x: float | None
    y: float | None
    area: float | None
    perimeter: float | None
    subdivision: str | None
    minority: int | None
    minority_base: int | None
    baseline: str | None
    whole_area: str | None
    kept_district: str | None
    kept_seats: int | None


class OutlineRow(BaseRow, table=True):
    __tablename__ = "outlines"
    unit_key: int = Field(primary_key=True)
    geometry: str


class BorderRow(BaseRow, table=True):
    __tablename__ = "borders"
    a: int = Field(primary_key=True)
    b: int = Field(primary_key=True)
    length: float | None
    is_link: bool


class PairRow(BaseRow, table=True):
    __tablename__ = "pairs"
    a: int = Field(primary_key=True)
    b: int = Field(primary_key=True)
    together: bool


class RunRow(BaseRow, table=True):
    __tablename__ = "runs"
    run_id: int | None = Field(default=None, primary_key=True)
    instance_id: int
    method: str
    seed: int
    districts: int
    seats: int
    min_seats: int
    max_seats: int
    criteria: str
    scored: str
    source: str
    settings: str
    versions: str
    status: str = "running"
    mal_bound: float | None = None
    mal_best: float | None = None
    proven: bool = False
    evaluations: int = 0
    seconds: float = 0
    started_at: str
    seen_at: str
    owner: str
    name: str | None = None
    numberings: str | None = None
    unsearched_units: int = 0
    sweep_id: int | None = None
    varied: str | None = None


class SweepPointRow(BaseRow, table=True):
    __tablename__ = "sweep_points"
    sweep_id: int = Field(primary_key=True)
    number: int = Field(primary_key=True)
    varied: str
    problem: str | None


class CheckpointRow(BaseRow, table=True):
    __tablename__ = "checkpoints"
    run_id: int = Field(primary_key=True)
    part: int = Field(primary_key=True)
    state: bytes


class VoteRow(BaseRow, table=True):
    __tablename__ = "votes"
    run_id: int = Field(primary_key=True)
    position: int = Field(primary_key=True)
    unit_key: int = Field(primary_key=True)
    list: str
    votes: int


class ArchiveRow(BaseRow, table=True):
    __tablename__ = "archives"
    run_id: int = Field(primary_key=True)
    region: str = Field(primary_key=True)
    districts: int = Field(primary_key=True)
    seats: int = Field(primary_key=True)
    plans: int
    exact: bool
    thinned: bool
    miss: str | None


class AllocationRow(BaseRow, table=True):
    __tablename__ = "allocations"
    run_id: int = Field(primary_key=True)
    allocation: int = Field(primary_key=True)
    region: str = Field(primary_key=True)
    districts: int
    seats: int
    is_leading: bool


class DistrictRow(BaseRow, table=True):
    __tablename__ = "districts"
    district_id: int = Field(primary_key=True)
    instance_id: int
    digest: str
    population: int
    units: int
    largest_unit: int


class DistrictSpanRow(BaseRow, table=True):
    __tablename__ = "district_spans"
    district_id: int = Field(primary_key=True)
    first_key: int = Field(primary_key=True)
    last_key: int


class PlanRow(BaseRow, table=True):
    __tablename__ = "plans"
    plan_id: int = Field(primary_key=True)
    run_id: int
    kind: str
    name: str | None
    fingerprint: str
    region: str | None
    districts: int
    seats: int
    nation_seats: int
    parent_id: int | None
    mal: float
    mal_max: float
    d: float | None
    g: int
    t: float | None
    cut_edges: int
    deviation: float
    splits: int | None
    moved: int | None
    polsby_popper: float | None
    minority: int | None
    deviation_range: float
    deviation_high: float
    deviation_low: float


class PlanDistrictRow(BaseRow, table=True):
    __tablename__ = "plan_districts"
    plan_id: int = Field(primary_key=True)
    number: int = Field(primary_key=True)
    label: str | None
    district_id: int
    seats: int
    shown_label: str | None


class PlanPartRow(BaseRow, table=True):
    __tablename__ = "plan_parts"
    plan_id: int = Field(primary_key=True)
    part_id: int = Field(primary_key=True)


class BreachRow(BaseRow, table=True):
    __tablename__ = "breaches"
    run_id: int = Field(primary_key=True)
    name: str = Field(primary_key=True)
    number: int = Field(primary_key=True)
    breach: str
    kind: str | None
    districts: str | None
    units: str | None
    regions: str | None
    numbers: str | None
    kept: str | None


class SavedPlanRow(BaseRow, table=True):
    __tablename__ = "saved_plans"
    run_id: int = Field(primary_key=True)
    name: str = Field(primary_key=True)


class PickRow(BaseRow, table=True):
    __tablename__ = "picks"
    plan_id: int = Field(primary_key=True)
    name: str
    note: str
    query: str | None = None


class BoundRow(BaseRow, table=True):
    __tablename__ = "bounds"
    bound_id: int | None = Field(default=None, primary_key=True)
    run_id: int
    region: str | None
    districts: int
    seats: int
    goal: str
    conditions: str
    bound: float | None
    ticks: float | None
    method: str


class FrontRow(BaseRow, table=True):
    __tablename__ = "fronts"
    run_id: int = Field(primary_key=True)
    region: str = Field(primary_key=True)
    districts: int = Field(primary_key=True)
    seats: int = Field(primary_key=True)
    goals: str = Field(primary_key=True)
    conditions: str = Field(primary_key=True)
    plans: int


class EnsembleRow(BaseRow, table=True):
    __tablename__ = "ensembles"
    ensemble_id: int | None = Field(default=None, primary_key=True)
    run_id: int
    conditions: str
    nation_seats: int
    method: str
    seed: int
    samples_asked: int | None
    chains: int
    rhat: float | None
    ess: float | None
    election: str | None
    versions: str
    status: str
    seconds: float
    started_at: str


class EnsembleRegionRow(BaseRow, table=True):
    __tablename__ = "ensemble_regions"
    ensemble_id: int = Field(primary_key=True)
    region: str = Field(primary_key=True)
    position: int
    districts: int
    seats: int
    tolerance: float
    tolerance_fraction: str
    ceilings: str
    exact: bool
    states: int
    thinning: int
    shared_start: bool
    stuck: bool
    rhat: float | None
    ess: float | None


class EnsembleBlockRow(BaseRow, table=True):
    __tablename__ = "ensemble_blocks"
    ensemble_id: int = Field(primary_key=True)
    region: str = Field(primary_key=True)
    number: int = Field(primary_key=True)
    states: int
    data: bytes


class EnsembleArrayRow(BaseRow, table=True):
    __tablename__ = "ensemble_arrays"
    ensemble_id: int = Field(primary_key=True)
    region: str = Field(primary_key=True)
    name: str = Field(primary_key=True)
    data: bytes


class EnsembleSampleRow(BaseRow, table=True):
    __tablename__ = "ensemble_samples"
    ensemble_id: int = Field(primary_key=True)
    sample: int = Field(primary_key=True)
    weight: float
    list_seats: str | None
    gallagher: float | None
    efficiency_gap: float | None
    mean_median: float | None
    partisan_bias: float | None
    mal: float | None
    mal_max: float | None
    d: float | None
    g: int | None
    t: float | None
    cut_edges: int | None
    deviation: float | None
    splits: int | None
    moved: int | None
    polsby_popper: float | None
    minority: int | None
    deviation_range: float | None


class EnsembleListRow(BaseRow, table=True):
    __tablename__ = "ensemble_lists"
    ensemble_id: int = Field(primary_key=True)
    start: int = Field(primary_key=True)
    digits: int
    list: str

-- Format 3: warning codes, and provisional criteria for plain SQL.

alter table warnings add column code text;

-- Derived from the events and the provisional statements at the end of a load.
create table provisional_periods (
    area text not null,
    area_code text,
    region text,
    area_id integer, -- null for an area that only an event names
    warning text not null,
    indicator text,
    scope text,
    ratio real,
    value numeric,
    text text,
    since text not null,
    confirmed_through text,
    until text,
    outdated_from text,
    cause text not null,
    cause_ja text not null,
    source text not null,
    basis text,
    basis_ja text,
    labelled_by text
);

-- Format 4: certainty is stored as Python works it out, and areas have a lineage.
-- Both are derived, and filled when the database is upgraded.

-- The validity that versions of one area share. An unchanged edition moves only these few rows.
create table spans (
    id integer primary key,
    area_id integer not null references areas (id),
    topic text not null, -- one of the topics that are printed together, or a grid's layer
    valid_from text not null,
    valid_to text,
    outdated_from text,
    confirmed_through text not null,
    certainty_from text not null -- JSON: the first day of each certainty
);
create index spans_area on spans (area_id, topic, valid_from);
alter table versions add column span_id integer;

create table lineage (
    date text not null,
    kind text not null,
    old_code text not null,
    old_name text not null,
    new_code text not null,
    new_name text not null,
    basis text not null
);
-- For each name and code of an area that was split off, whose criteria hold for it and when.
create table forerunners (
    alias text not null,
    area_id integer not null references areas (id),
    valid_from text,
    valid_to text not null,
    primary key (alias, area_id)
) without rowid;

-- Format 1. A released migration is never edited; a change of schema is a new numbered file.
-- Dates are ISO text, and every interval includes its start but not its end.

create table settings (name text primary key, value text not null) without rowid;

-- The scheme, copied from tracker/scheme/scheme.toml so that plain SQL can use it.
create table warnings (
    name text primary key, english text not null, hazard text not null, rank text not null,
    level integer, position integer not null
) without rowid;
create table reform_map (
    date text not null, kind text not null, old_warning text, old_indicator text,
    new_warning text, new_indicator text, level integer
);
create table layers (
    name text primary key, annex text not null, warning text not null, indicator text not null,
    shape text not null, outdated_from text
) without rowid;

-- What was loaded.
create table snapshots (
    id integer primary key,
    file text not null,
    kind text not null,
    date text,
    dates text not null,
    areas integer not null,
    sha256 text not null unique,
    bytes integer not null,
    url text,
    fetched_at text,
    last_seen text,
    filed integer not null default 0 -- seen in the default database's snapshots folder
);
-- Compressed, and known by content, so that an unchanged edition adds almost nothing.
create table blobs (id integer primary key, content blob not null);
-- A sheet's rows as they were read, in blobs: for showing the source and applying later errata.
create table snapshot_rows (
    snapshot_id integer not null references snapshots (id),
    member text not null,
    blobs text not null,
    open_ended integer not null,
    primary key (snapshot_id, member)
) without rowid;
create table replacements (winner text not null, loser text not null, primary key (winner, loser)) without rowid;
create table unloaded (sha256 text primary key, file text not null, reason text not null, reason_ja text not null) without rowid;
create table errata (
    file text not null, printed text not null, corrected text not null, reason text not null,
    date text, sheet text, row text, labelled_by text
);
create table listed_areas (
    snapshot_id integer not null references snapshots (id),
    code text not null, name text not null, kana text, english text,
    area_group text, district text, region text,
    primary key (snapshot_id, code)
) without rowid;

-- Areas, and the ways in which sources and people name them.
create table areas (
    id integer primary key,
    code text,
    name text not null,
    kana text,
    english text,
    area_group text,
    district text,
    region text,
    identity text not null unique
);
create table area_names (
    id integer primary key,
    code text, name text, area_group text, district text, region text,
    area_id integer references areas (id)
);
create index area_names_area on area_names (area_id);
create table area_aliases (
    alias text not null,
    area_id integer not null references areas (id),
    is_short integer not null,
    primary key (alias, area_id)
) without rowid;

-- What the sheets say. A reading, a body and a cover are each stored once, however often printed.
create table readings (
    id integer primary key,
    digest integer not null unique,
    topic text not null,
    warning text not null,
    indicator text,
    scope text,
    status text not null,
    text text not null,
    substance text not null,
    value numeric,
    unit text,
    terms text not null,
    annex text not null,
    gauges text not null,
    note text,
    correction text
);
create table covers (id integer primary key, era integer not null, whole integer not null, annexes text not null);
create table cover_topics (
    cover_id integer not null references covers (id),
    topic text not null,
    state text not null, -- printed, unreadable, or ended by a reform
    primary key (cover_id, topic)
) without rowid;
create table bodies (
    id integer primary key,
    entries text not null -- JSON: [reading id, line below first_line, page or sheet]
);
create table statements (
    id integer primary key,
    snapshot_id integer not null references snapshots (id),
    member text,
    name_id integer not null references area_names (id),
    date text not null,
    reprinted text,
    body_id integer not null references bodies (id),
    first_line integer not null,
    notes integer not null,
    printed_cover_id integer not null references covers (id),
    cover_id integer not null references covers (id) -- less the topics that --replace overruled
);
create index statements_name on statements (name_id, date);
create index statements_snapshot on statements (snapshot_id);

-- What the grid annexes say.
create table cell_values (id integer primary key, headline numeric, numbers text not null);
create table rivers (number integer primary key, name text not null, date text not null);
create table grid_statements (
    id integer primary key,
    snapshot_id integer not null references snapshots (id),
    member text,
    part,
    name_id integer not null references area_names (id),
    date text not null,
    layer text not null,
    keys_blob integer not null references blobs (id),
    values_blob integer not null references blobs (id),
    lines_blob integer not null references blobs (id),
    first_line integer not null,
    cells integer not null,
    lowest numeric,
    highest numeric,
    overruled integer not null default 0
);
create index grid_statements_name on grid_statements (name_id, layer, date);
create index grid_statements_snapshot on grid_statements (snapshot_id);

-- The timeline, derived from the statements. It grows with the changes, not with the editions.
create table versions (
    area_id integer not null references areas (id),
    reading_id integer not null references readings (id),
    statement_id integer not null, -- the first that printed it, whose date it begins on
    line_offset integer not null,
    valid_to text,
    outdated_from text,
    primary key (area_id, statement_id, reading_id)
) without rowid;
create table cell_versions (
    statement_id integer not null,
    mesh integer not null,
    river integer not null,
    value_id integer not null, -- 0 for a dash
    valid_to text,
    primary key (statement_id, mesh, river)
) without rowid;
create index cell_versions_mesh on cell_versions (mesh);
create table revisions (
    id integer primary key,
    area_id integer not null references areas (id),
    happened_by text not null,
    happened_after text,
    kind text not null,
    effect text,
    before_id integer references readings (id),
    after_id integer references readings (id),
    old_layer text,
    new_layer text,
    warning text not null,
    detail text not null,
    detail_ja text not null
);
create index revisions_area on revisions (area_id, happened_by);
create index revisions_date on revisions (happened_by, area_id);

create view criteria as
select
    areas.name as area, areas.code as area_code, areas.region, readings.warning,
    readings.indicator, readings.scope, readings.status, readings.value, readings.unit,
    readings.text, first.date as valid_from, versions.valid_to,
    min(
        (
            select max(max(
                case when later.reprinted < coalesce(versions.valid_to, '9999')
                    then later.reprinted else later.date end,
                coalesce(min(seen.last_seen, coalesce(date(versions.valid_to, '-1 day'), '9999')), '')
            ))
            from area_names
            cross join statements as later on later.name_id = area_names.id
            cross join cover_topics on cover_topics.cover_id = later.cover_id and cover_topics.topic = readings.topic
            cross join snapshots as seen on seen.id = later.snapshot_id
            where area_names.area_id = versions.area_id
                and later.date >= first.date and later.date < coalesce(versions.valid_to, '9999')
        ),
        coalesce(date(versions.outdated_from, '-1 day'), '9999')
    ) as confirmed_through,
    versions.outdated_from,
    warnings.hazard, warnings.rank, warnings.level, areas.area_group,
    readings.note, readings.terms, readings.annex, readings.gauges, readings.correction,
    snapshots.file as source_file, first.first_line + versions.line_offset as source_line,
    versions.area_id, readings.topic
from versions
join areas on areas.id = versions.area_id
join readings on readings.id = versions.reading_id
join statements as first on first.id = versions.statement_id
left join warnings on warnings.name = readings.warning
left join snapshots on snapshots.id = first.snapshot_id;

create view changes as
select
    areas.name as area, areas.code as area_code, areas.region,
    revisions.happened_after, revisions.happened_by, revisions.kind, revisions.effect,
    revisions.warning,
    coalesce(new.indicator, old.indicator, new_layer.indicator) as indicator,
    coalesce(new.scope, old.scope) as scope,
    coalesce(old.warning, old_layer.warning) as old_warning,
    coalesce(old.text, old_layer.annex) as old_text,
    coalesce(new.text, new_layer.annex) as new_text,
    old.value as old_value, new.value as new_value, coalesce(new.unit, old.unit) as unit,
    revisions.detail, revisions.detail_ja,
    warnings.hazard, warnings.level, revisions.new_layer as layer, revisions.area_id
from revisions
join areas on areas.id = revisions.area_id
left join warnings on warnings.name = revisions.warning
left join readings as old on old.id = revisions.before_id
left join readings as new on new.id = revisions.after_id
left join layers as old_layer on old_layer.name = revisions.old_layer
left join layers as new_layer on new_layer.name = revisions.new_layer;

create view cells as
select
    cell_versions.mesh, areas.name as area, areas.code as area_code, areas.region,
    layers.warning, layers.indicator, layers.annex,
    nullif(cell_versions.river, 0) as river, rivers.name as river_name,
    case when cell_versions.value_id = 0 then 'none' else 'set' end as status,
    case when layers.shape = 'number' then cell_values.headline end as value,
    case when layers.shape in ('pair', 'curve') then cell_values.numbers end as numbers,
    first.date as valid_from, cell_versions.valid_to, layers.outdated_from,
    round((mesh / 1000000 * 80 + mesh / 1000 % 10 * 10 + mesh / 10 % 10 + 0.5) / 120, 6) as latitude,
    round(100 + (mesh / 10000 % 100 * 80 + mesh / 100 % 10 * 10 + mesh % 10 + 0.5) / 80, 6) as longitude,
    first.layer, area_names.area_id
from cell_versions
join grid_statements as first on first.id = cell_versions.statement_id
join area_names on area_names.id = first.name_id
join areas on areas.id = area_names.area_id
left join layers on layers.name = first.layer
left join cell_values on cell_values.id = cell_versions.value_id
left join rivers on rivers.number = cell_versions.river;

-- Format 2: the user's decisions as an ordered list, what is known of each source, and doubts.

create table decisions (
    position integer primary key, -- the latest wins
    kind text not null,
    sha256 text not null,
    at text, -- unknown for those of format 1
    over text not null, -- JSON: the hashes of the sources that it replaces
    area text,
    date text
);
insert into decisions (kind, sha256, over)
select 'replace', winner, json_group_array(loser) from replacements
group by winner order by (select id from snapshots where sha256 = winner);

-- From now on, what follows from the decisions and from where each source came.
alter table replacements add column why text not null default 'decision';
alter table replacements add column detail text;
alter table replacements add column detail_ja text;

alter table snapshots add column captured_at text;
alter table snapshots add column second_hand integer not null default 0;
alter table snapshots add column provisional integer not null default 0;
alter table snapshots add column reader integer not null default 1; -- the revision that read its bytes
-- A provisional table is no revision: its cover_id speaks of nothing, and a grid is overruled.
alter table statements add column provisional integer not null default 0;
alter table grid_statements add column provisional integer not null default 0;

-- The default database's folders as they last stood, so that an unchanged file is not hashed again.
create table folder_files (
    path text primary key, bytes integer not null, modified integer not null, sha256 text not null
) without rowid;

-- The user's own files of dated facts, such as provisional criteria.
create table facts (file text primary key, kind text not null, text text not null);

create table doubts (
    area_id integer not null references areas (id),
    topic text not null,
    indicator text,
    scope text,
    valid_from text not null, -- with the columns above, it names one version
    name text not null, -- of the check
    message text not null,
    message_ja text not null
);
create index doubts_area on doubts (area_id);

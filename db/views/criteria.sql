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

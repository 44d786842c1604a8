create view provisional as
select
    periods.area, periods.area_code, periods.region,
    periods.warning, warnings.code, periods.indicator, periods.scope,
    periods.ratio, periods.value, periods.text,
    periods.since, periods.confirmed_through, periods.until, periods.outdated_from,
    periods.cause, periods.cause_ja, periods.source, periods.basis, periods.basis_ja,
    periods.labelled_by, periods.area_id
from provisional_periods as periods
left join warnings on warnings.name = periods.warning;

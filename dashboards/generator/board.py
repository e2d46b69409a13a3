"""What every dashboard has: the data source, the job filter, and links to the others."""

from collections.abc import Mapping, Sequence

from grafana_foundation_sdk.builders import dashboard
from grafana_foundation_sdk.cog.builder import Builder
from grafana_foundation_sdk.models import dashboard as model

from dashboards.generator.variables import any_of

TAG = "meter-exporter"


def board(
    title: str,
    description: str,
    *,
    uid: str,
    since: str,
    until: str = "now",
    refresh: str,
    variables: Sequence[Builder[model.VariableModel]],
    sections: Mapping[str, Sequence[Builder[model.Panel]]],
) -> model.Dashboard:
    others = dashboard.DashboardLink("Meters").type(model.DashboardLinkType.DASHBOARDS).tags([TAG])
    source = dashboard.DatasourceVariable("datasource").label("Data source").type("prometheus")
    builder = (
        dashboard.Dashboard(title)
        .uid(uid)
        .description(description)
        .tags([TAG])
        .timezone("browser")
        .time(since, until)
        .refresh(refresh)
        .tooltip(model.DashboardCursorSync.CROSSHAIR)
        .link(others.include_vars(True).keep_time(True))
        .variables([source, any_of("job", "meter_up"), *variables])
    )
    for heading, panels in sections.items():
        builder.with_row(dashboard.Row(heading))
        for panel in panels:
            builder.with_panel(panel)
    built = builder.build()
    for number, placed in enumerate(built.panels or [], start=1):
        placed.id_val = number
    return built

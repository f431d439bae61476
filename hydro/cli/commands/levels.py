from hydro.cli.common import CaseArgument, ConditionOption, JsonOption, opened_case, show


def command(path: CaseArgument, condition: ConditionOption = None, as_json: JsonOption = False) -> None:
    """Find the range of water level that the lines, the bottom and the gangway allow.

    Over a sloping bank, it also shows how the hull heels once it is aground.
    """
    from hydro.api.statics import water_levels
    from hydro.report.statics import water_level_findings, water_level_tables

    with opened_case(path, condition, is_as_given=False) as case:
        result = water_levels(case)
    show(result, as_json, water_level_tables(result), water_level_findings(result), case.name)

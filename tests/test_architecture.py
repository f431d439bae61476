"""The layers, the rules and the conventions of docs/architecture.md.

Names are followed through their imports, so another spelling does not pass. `VIOLATIONS` shows that.
"""

import ast
import re
import sys
import tomllib
from collections import Counter
from functools import cache
from graphlib import TopologicalSorter
from pathlib import Path
from pkgutil import resolve_name

import pytest

import hydro
from hydro.statics import body
from hydro.sweeps.identity import without_words

PACKAGE = Path(__file__).parents[1] / "hydro"
LAYERS = """core geometry mechanics mesh_files meshing case statics coefficients bem dynamics exchange safety
papers checks sweeps figures report api cli""".split()  # noqa: SIM905
TREES = {
    path.relative_to(PACKAGE).as_posix(): ast.parse(path.read_text(encoding="utf-8"))
    for path in sorted(PACKAGE.glob("*/**/*.py"))
}
# What turns a case into a body, a domain or a label; and what makes new cases, or prints one.
RESOLVERS = {
    "statics/ties.py",
    "statics/body.py",
    "statics/assembly.py",
    "coefficients/setup.py",
    "coefficients/schema.py",
}
PUBLIC = ("api/", "cli/")
TAKE_A_CASE = ("case/", "sweeps/", *PUBLIC, "report/analysis.py", "report/case.py", *RESOLVERS)
KNOW_NO_SUMP = ("statics/", "bem/", "dynamics/", "safety/")


@cache
def nodes_in(tree, kind=ast.AST):
    """Each file is walked once."""
    if kind is ast.AST:
        return list(ast.walk(tree))
    return [node for node in nodes_in(tree) if isinstance(node, kind)]


def nodes(kind, *folders, trees=TREES):
    for file, tree in trees.items():
        if file.startswith(folders or ""):
            yield from ((file, node) for node in nodes_in(tree, kind))


@cache
def bindings(file, tree):
    """(a name, the dotted name that it stands for) for each import of a file, wherever it is."""
    package, bound = ["hydro", *file.split("/")[:-1]], []
    for node in nodes_in(tree):
        if isinstance(node, ast.Import):
            for alias in node.names:
                top = alias.name.split(".")[0]
                bound += [(alias.asname, alias.name)] if alias.asname else [(top, top), ("", alias.name)]
        elif isinstance(node, ast.ImportFrom):
            start = package[: len(package) + 1 - node.level] if node.level else []
            module = ".".join(filter(None, [*start, node.module]))
            bound += [(alias.asname or alias.name, f"{module}.{alias.name}") for alias in node.names]
    return bound


@cache
def imported_by(file, tree):
    return dict(bindings(file, tree))


PUBLIC_NAMES = dict(bindings("__init__.pyi", ast.parse((PACKAGE / "__init__.pyi").read_text("utf-8"))))


def at_home(dotted):
    """A public name, such as hydro.Case, with the module that defines it."""
    top, name, *rest = [*dotted.split("."), ""]
    if top == "hydro" and name in PUBLIC_NAMES:
        return ".".join(filter(None, [PUBLIC_NAMES[name], *rest]))
    return dotted


def meaning(node, file, tree):
    """The dotted name of what `a.b.c` stands for; empty for any other expression."""
    if isinstance(node, ast.Name):
        return at_home(imported_by(file, tree).get(node.id, node.id))
    if isinstance(node, ast.Attribute) and (owner := meaning(node.value, file, tree)):
        return at_home(f"{owner}.{node.attr}")
    return ""


@cache
def used_by(file, tree):
    """The dotted names that a file imports, reaches through a module, or imports by their text."""
    names = {at_home(dotted) for _, dotted in bindings(file, tree)}
    imported = imported_by(file, tree)
    for node in nodes_in(tree):
        if isinstance(node, ast.Attribute) and root_of(node) in imported:
            names.add(meaning(node, file, tree))
        elif isinstance(node, ast.Call) and meaning(node.func, file, tree) == "importlib.import_module":
            names.update(text.value for text in node.args[:1] if isinstance(text, ast.Constant))
    return names


def uses(trees, *folders):
    for file, tree in trees.items():
        if file.startswith(folders or ""):
            yield from ((file, name) for name in used_by(file, tree))


@cache
def text_of(node):
    return ast.unparse(node)


def calls(trees, *folders):
    """(file, the dotted name that is called, the call)."""
    for file, call in nodes(ast.Call, *folders, trees=trees):
        yield file, meaning(call.func, file, trees[file]), call


def imports_from_a_later_folder(trees):
    for file, name in uses(trees):
        top, layer, *_ = [*name.replace("hydro.plot", "hydro.api").split("."), ""]
        is_printing = file == "core/results.py" and name.startswith("hydro.report.printed.results.")
        if top == "hydro" and layer in LAYERS[LAYERS.index(file.split("/")[0]) + 1 :] and not is_printing:
            yield file, name


def solves_in_an_analysis(trees):
    """The one exception is the flow for an estimate of damping."""
    for file, name in uses(trees, "dynamics/", "safety/", "checks/"):
        if name.startswith("hydro.bem") and not name.startswith("hydro.bem.slip"):
            yield file, name


def takes_a_case(trees):
    for file, name in uses(trees):
        if name.startswith("hydro.case.case") and not file.startswith(TAKE_A_CASE):
            yield file, name


def asks_for_the_kind_of_hull(trees):
    known = ("hydro.case.hulls.hull", "hydro.case.hulls.box")  # a tank's inside is a box
    for file, name in uses(trees):
        is_shape = name.startswith("hydro.case.hulls.") and not name.startswith(known)
        if is_shape and not file.startswith(("case/", "papers/")):
            yield file, name


def makes_a_figure(trees):
    for file, name, _ in calls(trees):
        is_maker = name.rpartition(".")[2] in ("Figure", "NotebookFigure", "new_figure")
        if (is_maker or name.startswith("matplotlib.pyplot.")) and not file.startswith("figures/"):
            yield file, name


def makes_a_finding(trees):
    for file, name, _ in calls(trees):
        if name.rpartition(".")[2] == "Finding" and not file.startswith(("report/", "cli/")):
            yield file, name


def asks_for_a_sump(trees):
    """By the class of the domain, by its name, or by its table."""
    for file, node in nodes(ast.Call | ast.Compare | ast.MatchClass, *KNOW_NO_SUMP, trees=trees):
        if isinstance(node, ast.Call) and text_of(node.func) not in ("isinstance", "hasattr", "getattr"):
            continue
        for part in ast.walk(node):
            is_class = meaning(part, file, trees[file]) == "hydro.case.domain.Basin"
            is_name = isinstance(part, ast.Constant) and part.value in ("sump", "open water")
            is_table = isinstance(node, ast.Compare) and ast.unparse(node).endswith(
                (".sump is None", ".sump is not None")
            )
            if (is_class or is_name or is_table) and file != "bem/engines.py":  # which chooses the engine
                yield file, ast.unparse(node)


# Where travelling waves and sloshing have different equations, and one question chooses between them.
CHOOSE_THE_EQUATIONS = (
    "dynamics/exposure.py",
    "dynamics/parametric/stability.py",
    "dynamics/time_domain/simulate.py",
    "safety/events.py",
    "safety/water_motion.py",
)


def asks_for_the_excitation(trees):
    """By its identity or its name anywhere, or whether it travels in any other file."""
    folders = ("statics/", "dynamics/", "safety/")
    kinds = tuple(f"hydro.case.excitation.{name}" for name in ("WAVES", "TILT", "Tilt"))
    for file, node in nodes(ast.Compare | ast.Call | ast.MatchValue, *folders, trees=trees):
        if isinstance(node, ast.Call) and ast.unparse(node.func) != "isinstance":
            continue
        if any(getattr(part, "attr", "") == "excitations" for part in ast.walk(node)):  # it asks the domain
            continue
        for part in ast.iter_child_nodes(node):
            is_kind = meaning(part, file, trees[file]).removesuffix(".name") in kinds
            if is_kind or (isinstance(part, ast.Constant) and part.value in ("waves", "tilt")):
                yield file, ast.unparse(node)
    for file, node in nodes(ast.Attribute, *folders, "checks/", trees=trees):
        if node.attr == "travels" and file not in CHOOSE_THE_EQUATIONS:
            yield file, ast.unparse(node)


def asks_for_the_water_motion(trees):
    """An event's `water` does what differs, so no code needs its class or the two that exist."""
    for file, name in uses(trees):
        module, _, last = name.rpartition(".")
        is_kind = last in ("TravellingWaves", "Sloshing", "TRAVELLING_WAVES", "SLOSHING")
        if module == "hydro.safety.water_motion" and is_kind and file != "safety/events.py":
            yield file, name


def knows_a_discretisation(trees):
    for file, name in uses(trees, "bem/refinement/"):
        if name.rpartition(".")[2] in ("CurvedElements", "FlatPanels"):
            yield file, name


def patches_the_package(trees):
    """A change to what is imported, or to the special attributes of anything, such as `__repr__`."""
    for file, node in nodes(ast.Attribute, trees=trees):
        is_imported = root_of(node) in imported_by(file, trees[file])
        is_ours = is_imported and meaning(node, file, trees[file]).startswith("hydro.")
        is_special = node.attr.startswith(("__", "_repr_"))
        if not isinstance(node.ctx, ast.Load) and (is_ours or is_special):
            yield file, ast.unparse(node)
    for file, name, call in calls(trees):
        if (
            name in ("setattr", "delattr", "type.__setattr__", "globals")
            and ast.unparse(call)[:13] != "setattr(self,"
        ):
            yield file, ast.unparse(call)


def reads_a_docstring(trees):
    """Only the commands do, whose docstrings are their help."""
    for file, node in nodes(ast.Attribute | ast.Name | ast.Constant, trees=trees):
        name = getattr(node, "attr", None) or getattr(node, "value", None)
        is_reader = meaning(node, file, trees[file]) in (
            "inspect.getdoc",
            "pydoc.getdoc",
            "ast.get_docstring",
        )
        if (name == "__doc__" or is_reader) and not file.startswith("cli/"):
            yield file, ast.unparse(node)


def uses_another_root_finder(trees):
    bracketing = {"brentq", "brenth", "bisect", "ridder", "toms748", "root_scalar", "find_root"}
    for file, name in uses(trees):
        if name.startswith("scipy.optimize.") and name.rpartition(".")[2] in bracketing:
            yield file, name


# For each rule, files that break it.
VIOLATIONS = {
    imports_from_a_later_folder: [
        ("core/new.py", "from hydro.report.terminal import lines_of"),
        ("core/new.py", "import hydro.report.terminal"),
        ("core/new.py", "from hydro import report"),
        ("core/new.py", "from ..report import terminal"),
        ("core/new.py", "import hydro as h; h.solve(case)"),
        ("core/new.py", "from importlib import import_module; import_module('hydro.api.run')"),
        ("core/results.py", "from hydro.report.terminal import lines_of"),
    ],
    solves_in_an_analysis: [("safety/new.py", "from hydro.bem import solve")],
    takes_a_case: [
        ("dynamics/new.py", "from hydro import Case"),
        ("dynamics/new.py", "from hydro.case import case"),
    ],
    asks_for_the_kind_of_hull: [("statics/new.py", "from hydro.case.hulls import tubes")],
    makes_a_figure: [("report/new.py", "from matplotlib.figure import Figure as Page; Page()")],
    makes_a_finding: [("safety/new.py", "from hydro.report.finding import Finding as F; F()")],
    asks_for_a_sump: [
        ("bem/new.py", "from hydro.case.domain import Basin as B; isinstance(domain, B | None)"),
        ("bem/new.py", "from hydro.case import domain as d; type(domain) is d.Basin"),
        ("safety/new.py", "domain.name == 'sump'"),
        ("dynamics/new.py", "hasattr(domain, 'sump')"),
        ("statics/new.py", "setup.domain.sump is not None"),
    ],
    asks_for_the_excitation: [
        ("dynamics/new.py", "from hydro.case.excitation import TILT as T; equation.excitation is T"),
        ("dynamics/new.py", "from hydro.case import excitation as e; isinstance(given, e.Tilt)"),
        ("safety/new.py", "from hydro.case.excitation import WAVES; result.excitation != WAVES.name"),
        ("safety/new.py", "event.excitation.name == 'tilt'"),
        ("safety/new.py", "event.excitation.travels"),
    ],
    asks_for_the_water_motion: [
        ("safety/new.py", "from hydro.safety.water_motion import SLOSHING; event.water is SLOSHING")
    ],
    knows_a_discretisation: [
        ("bem/refinement/new.py", "from hydro.bem import discretisations as d; d.FlatPanels")
    ],
    patches_the_package: [
        ("api/new.py", "result.__repr__ = table"),
        ("api/new.py", "for name in names: setattr(result, name, table)"),
        ("api/new.py", "from hydro.statics import body; body.floating_body = checked(body.floating_body)"),
        ("api/new.py", "globals()[name] = checked(function)"),
    ],
    reads_a_docstring: [
        ("report/new.py", "type(result).__doc__"),
        ("report/new.py", "getattr(result, '__doc__')"),
        ("report/new.py", "from inspect import getdoc as words; words(result)"),
    ],
    uses_another_root_finder: [("dynamics/new.py", "from scipy import optimize; optimize.brentq(f, 0, 1)")],
}


@pytest.mark.parametrize("rule", VIOLATIONS)
def test_the_package_keeps_a_rule(rule):
    assert list(rule(TREES)) == []


@pytest.mark.parametrize("rule", VIOLATIONS)
def test_a_rule_sees_each_way_to_break_it(rule):
    assert [source for file, source in VIOLATIONS[rule] if not any(rule({file: ast.parse(source)}))] == []


def test_every_folder_is_a_layer():
    assert {file.split("/")[0] for file in TREES} == set(LAYERS)


def import_graph(folder):
    """The modules that each module names, wherever it imports them."""
    paths = {
        ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts): path
        for path in folder.rglob("*.py")
    }
    graph = {}
    for module, path in paths.items():
        named = set()
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom):
                named |= {node.module, *(f"{node.module}.{alias.name}" for alias in node.names)}
        graph[module] = named & set(paths)
    return graph


@pytest.mark.parametrize("folder", ["hydro/report", "hydro/figures", "validation"])
def test_no_modules_import_each_other_in_a_circle(folder):
    graph = import_graph(PACKAGE.parent / folder)
    assert any(graph.values())
    TopologicalSorter(graph).prepare()  # it raises an error that names the circle


def test_a_public_name_is_what_its_module_defines():
    for name, dotted in PUBLIC_NAMES.items():
        assert getattr(hydro, name) is resolve_name(dotted)
    members = [getattr(module, name) for module in (hydro, hydro.plot) for name in module.__all__]
    assert [member for member in members if hasattr(member, "__wrapped__")] == []


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::hydro.HydroWarning")
def test_a_run_floats_its_hull_once(barge, tmp_path, monkeypatch, without_pictures):
    calls, solve = [], body.solve_equilibrium
    monkeypatch.setattr(body, "solve_equilibrium", lambda *given: calls.append(given) or solve(*given))
    hydro.run(
        barge.replace(
            {
                "water.depth": 5,
                "simulation.duration": 1,
                "solver.cross_check": False,
                "motions.wave_height": 0.02,
            }
        ),
        tmp_path,
        limits=False,
    )
    assert len(calls) == 1


def test_rewording_keeps_a_sweeps_cache_and_a_changed_number_does_not():
    def source(words, limit):
        return f'''
def check(x):
    """{words}"""
    if x > {limit}:  # {words}
        raise InputError(
            f"{{x:g}} {words} "
            "{words}."
        )
    warn("{words}")
'''

    assert without_words(source("Too large", 1)) == without_words(source("It is over the limit", 1))
    assert without_words(source("Too large", 1)) != without_words(source("Too large", 2))


def test_no_class_name_is_used_twice_in_one_layer():
    names = Counter((file.split("/")[0], node.name) for file, node in nodes(ast.ClassDef))
    assert [name for name, count in names.items() if count > 1] == []


def test_no_index_or_size_is_a_bare_count_of_modes():
    folders = ("statics/", "coefficients/", "bem/", "dynamics/", "safety/", "papers/", "figures/", "report/")
    slices = [(file, end) for file, node in nodes(ast.Slice, *folders) for end in (node.lower, node.upper)]
    sizes = [
        (file, size)
        for file, call in nodes(ast.Call, *folders)
        if text_of(call.func) in ("range", "np.eye", "np.zeros", "np.ones", "np.arange")
        for argument in call.args
        for size in getattr(argument, "elts", [argument])
    ]
    assert {file for file, node in slices + sizes if getattr(node, "value", None) in (6, 12)} == set()


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("for x in y:\n    f()\n    g()", "for x in y:\n    f()\ng()"),
        ('text.split(" ")', 'text.split("")'),
        ('SCRIPT = """a"""', 'SCRIPT = """b"""'),
        ('f("a # b", 1)', 'f("a # b", 2)'),
    ],
)
def test_programs_that_differ_only_in_white_space_or_in_texts_that_count_share_no_cache(first, second):
    assert without_words(first) != without_words(second)


# The files that use a library's insides. Each such library has a highest version in pyproject.toml.
LEAN_ON = {
    "capytaine": ("bem/stock_capytaine.py", "bem/capytaine_engine.py", "bem/fill/"),
    "numba": ("core/compiled.py", "bem/fast/vectors.py"),
    "meshio": ("mesh_files/through_meshio.py",),
}
INNER_PACKAGES = {"core", "backend", "backends", "tools", "lib", "util", "utils", "internals", "plotting"}
DOCUMENTED = {
    "xarray.backends.NetCDF4DataStore",
    "matplotlib.backends.backend_svg.FigureCanvasSVG",
    "_replace",
    "_fields",
    "_asdict",
    "_exit",
}


def is_private(name):
    return name.startswith("_") and not name.endswith("__")


def foreign_imports(tree):
    """(the name that it is bound to, its dotted name) for all that is imported from outside the package."""
    for node in nodes_in(tree, ast.Import | ast.ImportFrom):
        for alias in node.names:
            dotted = f"{node.module}.{alias.name}" if isinstance(node, ast.ImportFrom) else alias.name
            if dotted.split(".")[0] != "hydro":
                yield alias.asname or alias.name.split(".")[0], dotted


@cache
def own_names():
    names = {node.name for _, node in nodes(ast.FunctionDef | ast.ClassDef)}
    names |= {node.arg for _, node in nodes(ast.arg)}
    names |= {node.id for _, node in nodes(ast.Name) if isinstance(node.ctx, ast.Store)}
    stored = [node for _, node in nodes(ast.Attribute) if isinstance(node.ctx, ast.Store)]
    return names | {node.attr for node in stored if ast.unparse(node.value) == "self"}


def insides_used(tree, own):
    for _, dotted in foreign_imports(tree):
        library, *parts = dotted.split(".")
        is_inner = library not in sys.stdlib_module_names and INNER_PACKAGES & set(parts)
        if dotted not in DOCUMENTED and (is_inner or any(map(is_private, parts))):
            yield dotted
    for node in nodes_in(tree, ast.Attribute | ast.keyword):
        name = node.arg if isinstance(node, ast.keyword) else node.attr
        if name and is_private(name) and name not in own and name not in DOCUMENTED:
            yield name


def root_of(node):
    """The name that `a.b[c].d` starts with; None if it starts with a call."""
    while isinstance(node, ast.Attribute | ast.Subscript):
        node = node.value
    return getattr(node, "id", None)


def patches(tree):
    """What changes an imported module or class, or the table of modules."""
    imported = dict(foreign_imports(tree))
    for node in nodes_in(tree, ast.Attribute | ast.Subscript | ast.Call):
        target = None
        if isinstance(node, ast.Attribute | ast.Subscript) and not isinstance(node.ctx, ast.Load):
            target = node
        elif isinstance(node, ast.Call) and text_of(node.func) in ("setattr", "delattr", "vars"):
            target = node.args[0]
        if target and root_of(target) in imported:
            yield ast.unparse(target)
        elif isinstance(node, ast.Attribute) and text_of(node) in ("sys.modules", "sys.meta_path"):
            yield ast.unparse(node)


def test_no_library_is_patched():
    patched = {(file, target) for file, tree in TREES.items() for target in patches(tree)}
    assert patched == {("cli/app.py", "warnings.showwarning")}  # Python's manual offers that one


def test_a_librarys_insides_are_used_only_under_a_cap_on_its_version():
    own, allowed = own_names(), sum(LEAN_ON.values(), ())
    used = [(file, name) for file, tree in TREES.items() for name in insides_used(tree, own)]
    assert used and [(file, name) for file, name in used if not file.startswith(allowed)] == []
    project = tomllib.loads((PACKAGE.parent / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    assert {re.match(r"\w+", line)[0] for line in project["dependencies"] if "<" in line} >= set(LEAN_ON)


@pytest.mark.parametrize(
    "source",
    [
        "import sys; sys.modules.update(dask=None)",
        "import xarray as xr; xr.Dataset.load = print",
        "import meshio; setattr(meshio, 'read', print)",
        "from loky.backend.reduction import dumps",
        "from scipy.optimize._zeros import brentq",
        "figure._cachedRenderer",
    ],
)
def test_those_two_rules_see_a_trick(source):
    tree = ast.parse(source)
    assert [*patches(tree), *insides_used(tree, own_names())]


# What all threads share, and the only files that may touch it.
SHARED_BY_THREADS = {
    "catch_warnings simplefilter filterwarnings": (
        "cli/app.py",
        "report/markup.py",
    ),  # see `collected_warnings`
    "redirect_stderr redirect_stdout": ("core/progress.py",),
    "threadpool_limits ThreadpoolController": ("core/threads.py",),
    "netCDF4.Dataset to_netcdf open_dataset load_dataset": ("coefficients/netcdf.py",),
    "rc_context": ("report/markup.py",),
    "chdir seterr set_printoptions prange": (),  # Numba's own threads abort if two callers start them
}


@pytest.mark.parametrize(("names", "owners"), SHARED_BY_THREADS.items())
def test_what_all_threads_share_is_touched_in_one_file(names, owners):
    users = set()
    for file, call in nodes(ast.Call):
        called = text_of(call.func)
        if called in names.split() or called.rpartition(".")[2] in names.split():
            users.add(file)
    assert users == set(owners)

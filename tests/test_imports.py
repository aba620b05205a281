from collections import defaultdict
from graphlib import TopologicalSorter

from source_imports import imports


def test_no_modules_import_each_other_in_a_circle():
    assert "lm.tasks" in imports()["runtime.loading"], "An import inside a function was missed."
    TopologicalSorter(imports()).prepare()


def test_no_packages_import_each_other_in_a_circle():
    packages = defaultdict(set)
    for module, imported in imports().items():
        own = module.partition(".")[0]
        packages[own] |= {other.partition(".")[0] for other in imported} - {own}
    TopologicalSorter(packages).prepare()

import gc

from asr_factory.support.memory import release_freed_memory


def test_releasing_memory_leaves_no_garbage_of_its_own():
    release_freed_memory()
    gc.collect()
    for _ in range(20):
        release_freed_memory()
    assert gc.collect() < 20

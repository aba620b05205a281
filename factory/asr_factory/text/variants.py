"""Pronunciation variants from the spec's rules: liaison, optional schwa, seseo and the like."""

from collections.abc import Iterable, Mapping, Sequence

from asr_factory.phones.lexicon import Pronunciation
from asr_factory.spec.text_rules import WORD_EDGE, PhoneRules, VariantRule

_MAX_PHONES = 1000


def with_variants(word: str, usual: Pronunciation, rules: PhoneRules) -> list[Pronunciation]:
    """The usual pronunciation first. Each rule in turn rewrites all that are there so far."""
    variants = [usual]
    for rule in rules.variants:
        if (rule.words and word not in rule.words) or (rule.endings and not word.endswith(rule.endings)):
            continue
        rewritten = (_rewrite(variant, rule, rules.classes) for variant in variants)
        usable = [variant for variant in rewritten if 0 < len(variant) <= _MAX_PHONES]
        variants = list(dict.fromkeys(variants + usable))[: rules.max_variants]
    return variants


def _rewrite(phones: Pronunciation, rule: VariantRule, classes: Mapping[str, Iterable[str]]) -> Pronunciation:
    """Left to right, with `after` read from the output: dropping one schwa then keeps the next."""
    old, new, after, before = rule.replace.split(), rule.by.split(), rule.after.split(), rule.before.split()

    def fits(pattern: Sequence[str], found: Sequence[str]) -> bool:
        return len(pattern) == len(found) and all(
            phone in classes.get(name, (name,)) for name, phone in zip(pattern, found, strict=True)
        )

    source, output, position = [*phones, WORD_EDGE], [WORD_EDGE], 0
    while position < len(source):
        end = position + len(old)
        if (
            source[position:end] == old
            and fits(before, source[end : end + len(before)])
            and fits(after, output[max(len(output) - len(after), 0) :])
        ):
            output += new
            position = end
            if old:
                continue
        output.append(source[position])
        position += 1
    return tuple(phone for phone in output if phone != WORD_EDGE)

"""The training loop: fresh mixtures at every step, a validation loss, and checkpoints to resume from."""

from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import torch

from asr_factory.acoustic.model import AcousticModel
from asr_factory.audio.encoder import STEP, TAIL
from asr_factory.audio.log_mel import log_mel
from asr_factory.files.atomic import atomic_write
from asr_factory.seeding.recipe import Tuning
from asr_factory.seeding.tuning.labels import NO_STATE
from asr_factory.seeding.tuning.mixtures import ABSENT, Mixer
from asr_factory.seeding.tuning.student import Student
from asr_factory.support.progress import log

_WINDOWS = (60, 100, 100, 150, 150, 150, 200, 200, 300)  # frames
_BATCHES = 2  # in each step, side by side
_WARM_UP = 100  # steps
_STEADY = 0.3  # of the steps; after them the learning rate falls to zero
_DENSE_RATE = 0.35  # on the learning rate, for the layers that are trained whole
_LARGEST_NORM = 1.0
_VALIDATION_BATCHES, _VALIDATION_SEED = 18, 1 << 30

# The options that a checkpoint depends on.
STEERING = {
    *("draws", "untranscribed_share", "homes", "rank", "steps"),
    *("batch_frames", "learning_rate", "distillation", "feature_weight"),
}


class Batch(NamedTuple):
    mel: Any  # float32 (windows, 2 * (frames + TAIL), bands)
    frames: np.ndarray  # (windows, frames) labels


def tune(
    teacher: AcousticModel,
    matrices: Mapping[str, np.ndarray],
    mixer: Mixer,
    held_out: Mixer,
    options: Tuning,
    checkpoint: Path,
) -> tuple[AcousticModel, dict[str, float]]:
    """The student as a model whose network gives log-likelihoods, and its last validation losses."""
    torch.manual_seed(0)
    _set_up_thread()
    student = Student(teacher, matrices, options.rank)
    whole = set(student.dense.parameters())
    groups = [[own for own in student.parameters() if (own in whole) == is_dense] for is_dense in (False, True)]
    optimizer = torch.optim.AdamW([{"params": own} for own in groups], betas=(0.9, 0.98), weight_decay=0, fused=True)
    done = _resume(checkpoint, student, optimizer)
    clean = replace(held_out, options=held_out.options.model_copy(update={"clean": 1.0, "no_speech": 0.0}))
    validation = {
        name: [_batch(own, options, _VALIDATION_SEED + number) for number in range(_VALIDATION_BATCHES)]
        for name, own in (("clean", clean), ("home", held_out))
    }
    silent, losses = torch.tensor(np.flatnonzero(mixer.is_silent)), []
    parameters = list(student.parameters())

    def gradients(number: int) -> tuple[float, tuple[Any, ...]]:
        entropy, distance = _losses(student, _batch(mixer, options, number), silent, options.distillation)
        loss = entropy + options.feature_weight * distance
        return loss.item(), torch.autograd.grad(loss / _BATCHES, parameters)

    with ThreadPoolExecutor(options.threads, initializer=_set_up_thread) as pool:
        for step in range(done + 1, options.steps + 1):
            share = min(1, step / _WARM_UP, (1 - (step - 1) / options.steps) / (1 - _STEADY))
            for group, factor in zip(optimizer.param_groups, (1, _DENSE_RATE), strict=True):
                group["lr"] = options.learning_rate * share * factor
            found, slopes = zip(*pool.map(gradients, range(_BATCHES * step, _BATCHES * (step + 1))), strict=True)
            for parameter, *own in zip(parameters, *slopes, strict=True):
                parameter.grad = sum(own[1:], own[0]).contiguous()
            torch.nn.utils.clip_grad_norm_(parameters, _LARGEST_NORM)
            optimizer.step()
            losses += found
            if step % options.checkpoint_every == 0 or step == options.steps:
                _save(checkpoint, step, student, optimizer)
                held = _validate(student, validation, silent)
                log.info("Step %d of %d: loss %.3f, held out %s", step, options.steps, np.mean(losses), held)
                losses.clear()
    student.keep_of_change(options.kept_change)
    return _as_likelihoods(student.model(), mixer, validation["home"]), _validate(student, validation, silent)


def _set_up_thread() -> None:
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)


def _save(checkpoint: Path, step: int, student: Student, optimizer: Any) -> None:
    with atomic_write(checkpoint) as stream:
        torch.save({"step": step, "student": student.state_dict(), "optimizer": optimizer.state_dict()}, stream)


def _resume(checkpoint: Path, student: Student, optimizer: Any) -> int:
    if not checkpoint.exists():
        return 0
    stored = torch.load(checkpoint, weights_only=True)
    student.load_state_dict(stored["student"])
    optimizer.load_state_dict(stored["optimizer"])
    log.info("Resuming after step %d.", stored["step"])
    return int(stored["step"])


def _batch(mixer: Mixer, options: Tuning, number: int) -> Batch:
    """The same for the same `number`, so that a resumed run is the same as an unbroken one."""
    rng, length = np.random.default_rng(number), _WINDOWS[number % len(_WINDOWS)]
    windows = [mixer.window(length, rng) for _ in range(max(1, round(options.batch_frames / length)))]
    mel = np.stack([log_mel(np.pad(window.samples, (0, TAIL * STEP))) for window in windows])
    return Batch(torch.from_numpy(mel.astype(np.float32)), np.stack([window.frames for window in windows]))


def _losses(student: Student, batch: Batch, silent: Any, distillation: float) -> tuple[Any, Any]:
    """Cross-entropy with the aligned state and the teacher's posteriors, and distance from the teacher's features.

    The second keeps what the teacher knows of sounds that its states do not tell apart. Silence's states share evenly.
    """
    features, found = student(batch.mel)
    state, guesses = (torch.tensor(batch.frames[name].astype(np.int64)) for name in ("state", "guesses"))
    taught = (found.gather(2, guesses) * torch.tensor(batch.frames["posteriors"].astype(np.float32))).sum(2)
    any_silence = found[..., silent].mean(2) + np.log(len(silent))
    is_silence = torch.isin(state, silent) | (state == ABSENT)
    aligned = (1 - distillation) * found.gather(2, state.clamp(0)[..., None])[..., 0] + distillation * taught
    entropy = -torch.where(is_silence, any_silence, torch.where(state == NO_STATE, taught, aligned))
    distance = (features - torch.tensor(batch.frames["features"].astype(np.float32))).square().mean(2)
    return entropy.mean(), (distance * ~is_silence).mean()


def _validate(student: Student, validation: Mapping[str, list[Batch]], silent: Any) -> dict[str, float]:
    with torch.no_grad():
        return {
            name: round(float(np.mean([_losses(student, batch, silent, 0)[0].item() for batch in batches])), 3)
            for name, batches in validation.items()
        }


def _as_likelihoods(model: AcousticModel, mixer: Mixer, batches: list[Batch]) -> AcousticModel:
    """Divides the posteriors by the states' shares of the training frames."""
    counts = np.ones(len(mixer.is_silent))
    for clip in mixer.clips:
        counts += np.bincount(clip.frames["state"][clip.frames["state"] >= 0], minlength=len(counts))
    states = np.concatenate([batch.frames["state"].ravel() for batch in batches])
    speech = np.mean((states >= 0) & ~mixer.is_silent[states])
    counts[mixer.is_silent] = counts[~mixer.is_silent].sum() * (1 - speech) / speech / mixer.is_silent.sum()
    (output,) = model.network
    return replace(model, network=(replace(output, bias=(output.bias - np.log(counts / counts.sum())).astype("f")),))

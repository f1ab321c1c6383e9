"""An ESM-2 language model (Lin and others, 2023) in the place of the built-in one."""

from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import cache
from typing import Any

from aligncli.core.errors import DataError, missing_extra
from aligncli.engines.context import tuning
from aligncli.engines.context.models import RESIDUES
from aligncli.runtime.progress import Progress

with missing_extra("model", "torch transformers", "an ESM-2 model"):
    import torch
    import transformers

_LONGEST = 1022  # residues, on which it was trained
_OVERLAP = 128  # of context on each side of what a window of a longer protein is used for


@dataclass(frozen=True)
class EsmModel:
    """A model on Hugging Face, or in a folder."""

    name: str
    kind = "esm"

    def __post_init__(self) -> None:
        _loaded(self.name)  # so that a wrong name is refused before any work

    def vectors(self, family: Sequence[bytes], length: float, threads: int) -> list[bytes]:
        """The last layer, along the directions in which this family's residues differ most."""
        torch.set_num_threads(threads)
        model, vectors = _loaded(self.name)[1].esm, list[bytes]()
        step = -(-len(family) // tuning.PROTEINS_FOR_AXES)

        def states(protein: bytes) -> "torch.Tensor":
            parts = (model(each[None])[0][0, kept] for each, kept in self._windows(protein))
            last = torch.cat(list(parts))
            return last - last.mean(0)  # what all its residues share cannot tell them apart

        with closing(Progress(len(family), "proteins")) as progress:
            sample = {}
            for protein in family[::step]:
                sample[protein] = states(protein)
                progress.show(len(sample))
            scatter = sum((each.T @ each for each in sample.values()), torch.zeros(()))
            sizes, axes = torch.linalg.eigh(scatter)
            axes = (axes / (sizes.abs() + 1e-6) ** tuning.WHITENING)[:, -tuning.VECTOR_SIZE :]
            done = len(sample)
            for protein in family:
                done += protein not in sample
                own = (sample[protein] if protein in sample else states(protein)) @ axes
                is_known = torch.tensor(list(protein))[:, None] < len(RESIDUES)
                scaled = length * torch.nn.functional.normalize(own) * is_known
                vectors.append(scaled.round().to(torch.int8).numpy().tobytes())
                progress.show(done)
        return vectors

    def logits(self, protein: bytes) -> bytes:
        """What it expects at each place when that is masked, as are others far from it."""
        tokenizer, model = _loaded(self.name)
        residues, parts = tokenizer.convert_tokens_to_ids(list(RESIDUES)), []
        for tokens, kept in self._windows(protein):
            places = torch.arange(len(tokens))[kept]
            masked = tokens.repeat(tuning.MASKED_PASSES, 1)
            masked[places % tuning.MASKED_PASSES, places] = tokenizer.mask_token_id
            parts.append(model(masked).logits[places % tuning.MASKED_PASSES, places][:, residues])
        return bytes(torch.cat(parts).float().numpy().tobytes())

    def _windows(self, protein: bytes) -> Iterator[tuple["torch.Tensor", slice]]:
        """The tokens of each window, and those of them whose outputs are used."""
        letters = "".join(RESIDUES[code : code + 1] or "X" for code in protein)
        step = _LONGEST if len(letters) <= _LONGEST else _LONGEST - 2 * _OVERLAP
        for start in range(0, len(letters), step):
            first, end = max(start - _OVERLAP, 0), min(start + step, len(letters))
            tokens = _loaded(self.name)[0](letters[first : end + _OVERLAP])["input_ids"]
            yield torch.tensor(tokens), slice(1 + start - first, 1 + end - first)


@cache
def _loaded(name: str) -> tuple[Any, Any]:
    """The tokenizer and the model. Only weights in safetensors are taken, as those run no code."""
    transformers.logging.set_verbosity_error()
    transformers.logging.disable_progress_bar()
    try:
        if (
            kind := transformers.AutoConfig.from_pretrained(
                name, trust_remote_code=False
            ).model_type
        ) != "esm":
            raise DataError(f"{name} is a model of the kind {kind}, and not ESM-2")
        return (
            transformers.EsmTokenizer.from_pretrained(name),
            transformers.EsmForMaskedLM.from_pretrained(name, use_safetensors=True).requires_grad_(
                False
            ),
        )
    except (OSError, ValueError) as error:
        raise DataError(
            f"cannot load the model {name}; give builtin, none, a folder, or a name on "
            f"Hugging Face such as facebook/esm2_t6_8M_UR50D. "
            f"The cause: {str(error).splitlines()[0]}"
        ) from error

"""Write a trained student as an ONNX model with foxtail's interface."""

from pathlib import Path

import torch
from torch import Tensor, nn

from student import Student, features
from windows import WINDOW

OPSET = 17
CERTAINLY_A = torch.tensor([1.0, 0.0, 0.0, 0.0])


class Classifier(nn.Module):
    """Maps raw windows to the probabilities of A, C, G, U; a constant window is A."""

    def __init__(self, student: Student) -> None:
        super().__init__()
        self.student = student

    def forward(self, windows: Tensor) -> Tensor:
        probabilities = self.student(features(windows)).softmax(1)
        constant = windows.amax(1, keepdim=True) == windows.amin(1, keepdim=True)
        return torch.where(constant, CERTAINLY_A, probabilities)


def export(student: Student, path: Path) -> None:
    torch.onnx.export(
        Classifier(student).eval(),
        (torch.zeros(2, WINDOW),),
        path,
        input_names=["windows"],
        output_names=["probabilities"],
        dynamic_axes={"windows": {0: "n"}, "probabilities": {0: "n"}},
        opset_version=OPSET,
        dynamo=False,
    )

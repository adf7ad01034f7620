"""Which of a scene's animation clips play, and which do not."""

from es_lighting.scene.model import Model
from es_lighting.scene.model_pose import clip_of
from es_lighting.scene.pose import ScenePose


def playing_durations(pose: ScenePose) -> set[float]:
    """In seconds."""
    clips = (
        clip_of(source, obj, "")
        for obj, (source, _) in zip(pose.objects, pose.geometries, strict=True)
        if isinstance(source, Model)
    )
    return {clip.duration for clip in clips if clip and clip.duration}


def idle_models(pose: ScenePose) -> dict[int, Model]:
    """The shown models that have clips but play none, by their places in `objects`."""
    return {
        at: model
        for at in dict.fromkeys(pose.row_objects.tolist())
        if isinstance(model := pose.geometries[at].source, Model)
        and pose.objects[at].animation is None
        and any(clip.duration for clip in model.clips)
    }

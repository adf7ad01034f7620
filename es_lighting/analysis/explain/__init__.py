"""Why one pixel has its colour, in each shading.

`explain.explain` does it all for a scene. A window keeps an `explainer.Explainer`, and hands it the
two `SceneRenderer`s that have just drawn the scene per vertex and per fragment at one size:

    explanation = explainer.explain(per_vertex, per_fragment, x, y)
    levels = brightness_along(per_vertex, x, y, 60)

While only lights change, that costs one small pass by transform feedback.
"""

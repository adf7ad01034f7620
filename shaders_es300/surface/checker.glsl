uniform vec3 uCheckerOdd;  // checker.odd
uniform vec3 uCheckerEven; // checker.even

// The nudge keeps a face that lies on a cell boundary from speckling.
vec3 checker() {
    highp vec3 cell = floor(vCell + 0.0001);
    return fract(0.5 * (cell.x + cell.y + cell.z)) > 0.25 ? uCheckerOdd : uCheckerEven;
}


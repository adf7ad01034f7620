uniform vec3 uCheckerOdd;  // checker.odd
uniform vec3 uCheckerEven; // checker.even

// The nudge keeps a face that lies on a cell boundary from speckling.
vec3 checker() {
    highp vec3 cell = floor(vCell + 0.0001);
    return mix(uCheckerEven, uCheckerOdd, mod(cell.x + cell.y + cell.z, 2.0));
}


// SPDX-License-Identifier: GPL-3.0-or-later
// Rays among upright walls: whether a satellite is hidden, and which wall reflects it once.
#pragma once

#include <array>
#include <cstddef>
#include <vector>

namespace gnss_icd {

using Point = std::array<double, 3>;  // east, north and up

// From (x0, y0) to (x1, y1) with its building on the left. It reaches down without end.
struct Wall {
    double x0_m, y0_m, x1_m, y1_m, top_m;
};

class WallsInView {
public:
    WallsInView(const Wall* walls, size_t count, const Point& antenna_m);

    // Whether the antenna is in a building, below its roof.
    bool is_indoors() const { return is_indoors_; }

    struct Paths {
        bool is_direct;
        const Wall* mirror;  // the one that adds the shortest way, or none
    };
    Paths trace(const Point& direction);

private:
    struct Seen {
        const Wall* wall;
        double x_m, y_m, along_x_m, along_y_m, top_m;  // from the antenna
        double slope2;  // the square of the tangent of its top's highest elevation
    };
    // Whether a wall other than `but` cuts the ray before it has gone so far.
    bool is_cut(const Point& from_m, const Point& direction, double length_m,
                const Seen* but) const;

    std::vector<Seen> seen_;
    std::vector<const Seen*> high_;  // those that reach above the satellite
    bool is_indoors_ = false;
};

// The cosine of the angle of incidence, and by how much the reflection's way is longer.
std::array<double, 2> reflection(const Wall& wall, const Point& antenna_m, const Point& direction);

}  // namespace gnss_icd

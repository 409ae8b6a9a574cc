// SPDX-License-Identifier: GPL-3.0-or-later
#include "gnss_icd/synthesis/walls.h"

#include <algorithm>
#include <cmath>

namespace gnss_icd {
namespace {

// A ray that leaves a wall is not cut by a neighbour's wall in the same place.
constexpr double kTouchM = 1e-6;

// How far the ray goes until it meets the wall, or infinity.
template <typename Seen>
double distance_m(const Seen& wall, const Point& from_m, const Point& direction) {
    const double across = direction[0] * wall.along_y_m - direction[1] * wall.along_x_m;
    if (across == 0) return INFINITY;
    const double x_m = wall.x_m - from_m[0], y_m = wall.y_m - from_m[1];
    const double way_m = (x_m * wall.along_y_m - y_m * wall.along_x_m) / across;
    const double share = (x_m * direction[1] - y_m * direction[0]) / across;
    const bool meets = way_m > kTouchM && share >= 0 && share <= 1 &&
                       from_m[2] + way_m * direction[2] < wall.top_m;
    return meets ? way_m : INFINITY;
}

std::array<double, 2> outward_normal(const Wall& wall) {
    const double x_m = wall.x1_m - wall.x0_m, y_m = wall.y1_m - wall.y0_m;
    const double length_m = std::sqrt(x_m * x_m + y_m * y_m);
    return {y_m / length_m, -x_m / length_m};
}

}  // namespace

WallsInView::WallsInView(const Wall* walls, size_t count, const Point& antenna_m) {
    int windings = 0;
    seen_.reserve(count);
    for (const Wall* wall = walls; wall < walls + count; ++wall) {
        const double x_m = wall->x0_m - antenna_m[0], y_m = wall->y0_m - antenna_m[1];
        const double along_x_m = wall->x1_m - wall->x0_m, along_y_m = wall->y1_m - wall->y0_m;
        const double top_m = wall->top_m - antenna_m[2];
        const double length_m2 = along_x_m * along_x_m + along_y_m * along_y_m;
        if (top_m <= 0 || length_m2 == 0) continue;
        const double share = std::clamp(-(x_m * along_x_m + y_m * along_y_m) / length_m2, 0.0, 1.0);
        const double near_x_m = x_m + share * along_x_m, near_y_m = y_m + share * along_y_m;
        const double slope2 = top_m * top_m / (near_x_m * near_x_m + near_y_m * near_y_m);
        seen_.push_back({wall, x_m, y_m, along_x_m, along_y_m, top_m, slope2});
        if ((wall->y0_m > antenna_m[1]) != (wall->y1_m > antenna_m[1]) &&
            x_m - y_m * along_x_m / along_y_m > 0) {
            windings += along_y_m > 0 ? 1 : -1;
        }
    }
    is_indoors_ = windings > 0;
}

bool WallsInView::is_cut(const Point& from_m, const Point& direction, double length_m,
                         const Seen* but) const {
    return std::any_of(high_.begin(), high_.end(), [&](const Seen* each) {
        return each != but && distance_m(*each, from_m, direction) < length_m - kTouchM;
    });
}

// A reflection keeps a ray's elevation, so no lower wall can touch either path.
WallsInView::Paths WallsInView::trace(const Point& direction) {
    if (is_indoors_) return {false, nullptr};
    const double rise = std::max(direction[2], 0.0);
    const double slope2 = rise * rise / (1 - rise * rise);
    high_.clear();
    for (const Seen& each : seen_) {
        if (each.slope2 > slope2) high_.push_back(&each);
    }
    Paths paths{!is_cut({}, direction, INFINITY, nullptr), nullptr};
    double shortest_m = INFINITY;
    for (const Seen* each : high_) {
        if (direction[0] * each->along_y_m <= direction[1] * each->along_x_m) continue;
        const auto [x, y] = outward_normal(*each->wall);
        const double cosine = x * direction[0] + y * direction[1];
        const Point mirrored{direction[0] - 2 * cosine * x, direction[1] - 2 * cosine * y,
                             direction[2]};
        const double way_m = distance_m(*each, {}, mirrored);
        const double added_m = 2 * way_m * cosine * cosine;
        if (!(added_m < shortest_m)) continue;
        const Point spot_m{way_m * mirrored[0], way_m * mirrored[1], way_m * mirrored[2]};
        if (is_cut({}, mirrored, way_m, each) || is_cut(spot_m, direction, INFINITY, each))
            continue;
        shortest_m = added_m;
        paths.mirror = each->wall;
    }
    return paths;
}

std::array<double, 2> reflection(const Wall& wall, const Point& antenna_m, const Point& direction) {
    const auto [x, y] = outward_normal(wall);
    const double cosine = x * direction[0] + y * direction[1];
    return {cosine, 2 * cosine * (x * (antenna_m[0] - wall.x0_m) + y * (antenna_m[1] - wall.y0_m))};
}

}  // namespace gnss_icd

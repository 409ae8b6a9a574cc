// SPDX-License-Identifier: GPL-3.0-or-later
// From each epoch's measurements to its solution.
#pragma once

#include <functional>

#include "gnss_icd/pvt/carrier_stage.h"
#include "gnss_icd/pvt/exclusion.h"
#include "gnss_icd/pvt/filter.h"
#include "gnss_icd/pvt/history.h"
#include "gnss_icd/pvt/log_screen.h"
#include "gnss_icd/pvt/smoother.h"

namespace gnss_icd {

class Engine {
public:
    struct Settings {
        bool is_filtering, is_static;
        bool is_logged;    // the measurements are another receiver's
        bool is_detailed;  // the protection levels and the angles are wanted
        bool is_smoothing;
    };
    // Gives the model for a position that is too far from the last model's.
    using Remodel = std::function<Model(const Vector3&)>;

    explicit Engine(const Settings& settings)
        : settings_(settings), carriers_(settings.is_static, settings.is_smoothing) {}

    BaseStation& base() { return carriers_.base; }

    void set_model(Model model, double time_s);

    struct Epoch {
        const Measurement* measurements;
        int count;
        double time_s;       // on the receiver's clock
        bool time_is_rough;  // and so an unknown too
        double mask_deg;
    };
    Solution solve(const Epoch& epoch, const Remodel& remodel, Outcome* outcomes);

    // Improves all the fixes so far, which are given in their order.
    void smooth(Solution* solutions, size_t count) const;

private:
    struct Work;
    struct Single;
    struct Filtered;

    void look(Work& work, const Vector3& position_m);
    std::optional<Single> solve_alone(Work& work);
    // A new filter leaves out `held`, and an old one what is in quarantine.
    std::optional<Filtered> run(Filter& filter, Work& work, Satellites held, bool is_new);
    void challenge(Work& work, std::optional<Filtered>& filtered);
    std::optional<Filtered> go_on(Work& work);
    bool solve_filtered(Work& work);
    bool solve_unfiltered(Work& work);
    void report(Work& work, const Satellites& left_out);

    Settings settings_;
    CarrierStage carriers_;
    Model model_;
    History history_;
    LogScreen screen_;
    Quarantine quarantine_;
    std::optional<Filter> filter_;
    double borne_out_s_ = 0;
    Smoother smoother_;
    std::vector<size_t> fix_steps_;  // the smoother's step for each fix
    std::optional<Vector3> last_m_;
    double storm_ = NAN, storm_s_ = 0;
};

}  // namespace gnss_icd

// QuantLib's speed at a Heston American grid, on one core, at matched accuracy (worst error <= 1e-4 of spot), as JSON.
//
// Standard input has the true prices of the 128 puts. The engine gets the cheapest grid that is accurate enough, found
// with hindsight: once as it comes, with a solve for each strike, and once with all strikes read from one solve.
#include <ql/exercise.hpp>
#include <ql/instruments/vanillaoption.hpp>
#include <ql/pricingengines/vanilla/fdhestonvanillaengine.hpp>

#include <array>
#include <iostream>

#include "quantlib-common.hpp"

const double spot = 100, tolerance = 1e-4;
const int count = 128;
using Grid = std::array<Size, 3>;  // times, spots, variances

// The worst error over every stride-th strike, as a fraction of spot. Stops at the first miss.
double worstError(const Grid& grid, bool sharesSolve, const vector<double>& reference, int stride) {
    const auto process = make_shared<HestonProcess>(flat(0.05), flat(0.01), quote(spot), 0.04, 1.5, 0.04, 0.5, -0.7);
    const auto engine = make_shared<FdHestonVanillaEngine>(make_shared<HestonModel>(process), grid[0], grid[1], grid[2]);
    vector<double> strikes;
    for (int k = 0; k < count; ++k) strikes.push_back(80 + 40.0 * k / (count - 1));
    if (sharesSolve) engine->enableMultipleStrikesCaching(strikes);
    const auto exercise = make_shared<AmericanExercise>(today, today + 365);
    double worst = 0;
    // From the money upwards first, where a miss is likeliest.
    for (int step = 0; step < count && worst <= tolerance; step += stride) {
        const int k = (count / 2 + step) % count;
        VanillaOption option(make_shared<PlainVanillaPayoff>(Option::Put, strikes[k]), exercise);
        option.setPricingEngine(engine);
        worst = std::max(worst, std::fabs(option.NPV() - reference[k]) / spot);
    }
    return worst;
}

int main(int, char** arguments) {
    Settings::instance().evaluationDate() = today;
    const bool sharesSolve = string(arguments[1]) == "shared";
    vector<double> reference(count);
    for (double& price : reference) std::cin >> price;

    // Each solve costs the same, so a few strikes give the time of a price. They may miss the worst error, which flatters it.
    const int stride = sharesSolve ? 1 : 16;
    vector<Grid> grids;
    for (Size times : {70, 100, 140, 200, 280})
        for (Size spots : {70, 100, 140, 200, 280})
            for (Size variances : {28, 40, 56, 80}) grids.push_back({times, spots, variances});
    auto cost = [](const Grid& grid) { return grid[0] * grid[1] * grid[2]; };
    std::stable_sort(grids.begin(), grids.end(), [&](auto& a, auto& b) { return cost(a) < cost(b); });
    for (const Grid& grid : grids) {
        const double error = worstError(grid, sharesSolve, reference, stride);
        if (error > tolerance) continue;
        const double seconds = bestSeconds([&] { worstError(grid, sharesSolve, reference, stride); });
        printf("{\"%s\": {\"engine\": \"FdHestonVanillaEngine, %zu x %zu x %zu\", \"secondsPerPrice\": %.3e, \"maxErrorOfSpot\": %.1e}}\n",
               arguments[1], grid[0], grid[1], grid[2], seconds / (count / stride), error);
        return 0;
    }
    return 1;
}

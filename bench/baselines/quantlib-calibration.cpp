// QuantLib's time for a Heston fit on one core, as JSON, with the start and stopping rule of its own DAX test.
// Standard input has the spot, then a line for each cell: days, zero rate, strike, vol. It is in order of days.
//
// The time is CPU time, best of five, of the fastest engine. Each must end within 0.5% of the least sum of squares.
#include <ql/math/optimization/levenbergmarquardt.hpp>
#include <ql/models/equity/hestonmodelhelper.hpp>
#include <ql/pricingengines/vanilla/analytichestonengine.hpp>
#include <ql/pricingengines/vanilla/coshestonengine.hpp>
#include <ql/pricingengines/vanilla/exponentialfittinghestonengine.hpp>
#include <ql/termstructures/yield/zerocurve.hpp>
#include <ql/time/calendars/nullcalendar.hpp>

#include <iostream>

#include "quantlib-common.hpp"

struct Cell { int days; double rate, strike, vol; };
struct Fit { string name; Engine engine; double seconds = 0, squares = 0; };

Handle<YieldTermStructure> curveOf(const vector<Cell>& cells) {
    vector<Date> pillars = {today};
    vector<Rate> rates = {cells[0].rate};
    for (auto& cell : cells)
        if (today + cell.days > pillars.back()) {
            pillars.push_back(today + cell.days);
            rates.push_back(cell.rate);
        }
    return Handle<YieldTermStructure>(ext::make_shared<ZeroCurve>(pillars, rates, dayCount));
}

int main() {
    Settings::instance().evaluationDate() = today;
    double spot;
    std::cin >> spot;
    vector<Cell> cells;
    for (Cell cell; std::cin >> cell.days >> cell.rate >> cell.strike >> cell.vol;) cells.push_back(cell);

    const auto curve = curveOf(cells);
    const auto index = quote(spot);
    const auto model = make_shared<HestonModel>(make_shared<HestonProcess>(curve, flat(0), index, 0.1, 1.0, 0.1, 0.5, -0.5));
    const Array start = model->params();
    vector<ext::shared_ptr<HestonModelHelper>> quotes;
    for (auto& cell : cells)
        quotes.push_back(make_shared<HestonModelHelper>(Period(cell.days, Days), NullCalendar(), index, cell.strike, quote(cell.vol),
                                                        curve, flat(0), BlackCalibrationHelper::ImpliedVolError));

    // The test's three engines, and the fastest on the grid.
    const auto laguerre = AnalyticHestonEngine::Integration::gaussLaguerre(36);
    vector<Fit> fits = {{"AnalyticHestonEngine OptimalCV, Laguerre 36", make_shared<AnalyticHestonEngine>(model, AnalyticHestonEngine::OptimalCV, laguerre)},
                        {"AnalyticHestonEngine 64", make_shared<AnalyticHestonEngine>(model, 64)},
                        {"COSHestonEngine L=12 N=75", make_shared<COSHestonEngine>(model, 12, 75)},
                        {"ExponentialFittingHestonEngine", make_shared<ExponentialFittingHestonEngine>(model)}};
    double least = INFINITY;
    for (auto& fit : fits) {
        for (auto& q : quotes) q->setPricingEngine(fit.engine);
        fit.seconds = bestSeconds([&] {
            model->setParams(start);
            LevenbergMarquardt optimiser(1e-8, 1e-8, 1e-8);
            model->calibrate({quotes.begin(), quotes.end()}, optimiser, EndCriteria(400, 40, 1e-8, 1e-8, 1e-8));
        });
        for (auto& q : quotes) fit.squares += std::pow(100 * q->calibrationError(), 2);
        least = std::min(least, fit.squares);
    }
    for (auto& fit : fits) QL_REQUIRE(fit.squares < 1.005 * least, fit.name << " stopped at " << fit.squares);
    const Fit& fastest = *std::min_element(fits.begin(), fits.end(), [](auto& a, auto& b) { return a.seconds < b.seconds; });
    printf("{\"calibration\": {\"engine\": \"%s\", \"secondsPerPrice\": %.3e, \"squaredVolPoints\": %.3f}}\n",
           fastest.name.c_str(), fastest.seconds / cells.size(), fastest.squares);
}

// QuantLib's speed on one core, at matched accuracy (worst error <= 1e-6 of spot), as JSON.
//
//   g++ -O2 -std=c++17 quantlib.cpp -lQuantLib -o quantlib && ./quantlib [european|american|impliedVol]
//
// Needs Debian's libquantlib0-dev (written against 1.29); runs in under a minute.
// Times are CPU time, best of five; instruments are built beforehand.
// Each engine gets the cheapest setting that is accurate enough, found with hindsight, which flatters it.
#include <ql/exercise.hpp>
#include <ql/instruments/vanillaoption.hpp>
#include <ql/pricingengines/blackformula.hpp>
#include <ql/pricingengines/vanilla/analytichestonengine.hpp>
#include <ql/pricingengines/vanilla/coshestonengine.hpp>
#include <ql/pricingengines/vanilla/exponentialfittinghestonengine.hpp>
#include <ql/pricingengines/vanilla/qdfpamericanengine.hpp>
#include <ql/termstructures/volatility/equityfx/blackconstantvol.hpp>
#include <ql/time/calendars/nullcalendar.hpp>
#include <ql/version.hpp>

#include <array>

#include "quantlib-common.hpp"

using std::to_string;
using Model = ext::shared_ptr<HestonModel>;
using Book = vector<ext::shared_ptr<VanillaOption>>;

const double spot = 100, tolerance = 1e-6;

vector<double> prices(const Book& book) {
    vector<double> result;
    for (auto& option : book) {
        option->recalculate();
        result.push_back(option->NPV());
    }
    return result;
}

// As a fraction of spot. Stops at the first miss, which keeps the search for a setting short.
double worstError(const Book& book, const vector<double>& reference) {
    double worst = 0;
    for (size_t i = 0; i < book.size(); ++i) {
        const double error = std::fabs(book[i]->NPV() - reference[i]) / spot;
        if (!(error <= tolerance)) return INFINITY;
        worst = std::max(worst, error);
    }
    return worst;
}

struct Candidate {
    string name;
    std::function<void()> attach;  // sets its engine on every option of the book
};
using Ladder = vector<Candidate>;  // one engine's settings, cheapest first

// Times the first accurate rung of each ladder, and prints them all with the fastest in front.
void race(const char* key, const Book& book, const vector<double>& reference, const vector<Ladder>& ladders) {
    struct Row { string name; double seconds, error; };
    vector<Row> rows;
    for (auto& ladder : ladders)
        for (auto& candidate : ladder) {
            candidate.attach();
            const double error = worstError(book, reference);
            if (error > tolerance) continue;
            rows.push_back({candidate.name, bestSeconds([&] { prices(book); }) / book.size(), error});
            break;
        }
    QL_REQUIRE(!rows.empty(), key << ": no engine met the tolerance");
    std::sort(rows.begin(), rows.end(), [](auto& a, auto& b) { return a.seconds < b.seconds; });
    auto fields = [](const Row& row) {
        printf("\"engine\": \"%s\", \"secondsPerPrice\": %.3e, \"maxErrorOfSpot\": %.1e", row.name.c_str(), row.seconds, row.error);
    };
    double sum = 0;
    for (double price : reference) sum += price;
    printf("  \"%s\": {", key);
    fields(rows[0]);
    printf(", \"prices\": %zu, \"referenceSum\": %.7f, \"others\": [", book.size(), sum);
    for (size_t i = 1; i < rows.size(); ++i) {
        printf("%s\n    {", i > 1 ? "," : "");
        fields(rows[i]);
        printf("}");
    }
    printf("]}\n");
}

// Puts, 4 models x 32 maturities (0.1 to 3 years, rounded to days) x 128 strikes (60 to 160); r = 3%, q = 1%.
void hestonGrid() {
    const double parameters[][5] = {  // v0, kappa, theta, xi, rho
        {0.04, 1.5, 0.04, 0.5, -0.7}, {0.03, 1.2, 0.05, 0.45, -0.65}, {0.05, 1.8, 0.035, 0.55, -0.75}, {0.045, 1.35, 0.045, 0.6, -0.6}};
    const int maturities = 32, strikes = 128;
    vector<Model> models;
    Book book;
    for (auto& p : parameters) {
        models.push_back(make_shared<HestonModel>(make_shared<HestonProcess>(flat(0.03), flat(0.01), quote(spot), p[0], p[1], p[2], p[3], p[4])));
        for (int t = 0; t < maturities; ++t) {
            const auto exercise = make_shared<EuropeanExercise>(today + Integer(std::lround(36.5 + 1058.5 * t / (maturities - 1))));
            for (int k = 0; k < strikes; ++k)
                book.push_back(make_shared<VanillaOption>(make_shared<PlainVanillaPayoff>(Option::Put, 60 + 100.0 * k / (strikes - 1)), exercise));
        }
    }
    auto candidate = [&](const string& name, std::function<Engine(const Model&)> make) {
        return Candidate{name, [&, make] {
            auto option = book.begin();
            for (auto& model : models) {
                const Engine engine = make(model);
                for (int i = 0; i < maturities * strikes; ++i) (*option++)->setPricingEngine(engine);
            }
        }};
    };
    using Analytic = AnalyticHestonEngine;
    auto analytic = [&](const string& name, Analytic::ComplexLogFormula formula, Analytic::Integration (*rule)(Size)) {
        Ladder ladder;
        for (Size n = 8; n <= 192; n += 4)
            ladder.push_back(candidate("AnalyticHestonEngine " + name + " " + to_string(n),
                                       [=](const Model& m) { return make_shared<Analytic>(m, formula, rule(n), tolerance); }));
        return ladder;
    };
    Ladder cos;
    for (Size n = 64; n <= 512; n += 8)
        for (int width = 8; width <= 14; ++width)
            cos.push_back(candidate("COSHestonEngine L=" + to_string(width) + " N=" + to_string(n),
                                    [=](const Model& m) { return make_shared<COSHestonEngine>(m, width, n); }));

    // Within 1e-14 of spot of COS with L = 30 and 1200 terms.
    candidate("reference", [](const Model& m) { return make_shared<ExponentialFittingHestonEngine>(m); }).attach();
    race("european", book, prices(book), {
        cos,
        analytic("Gatheral, Laguerre", Analytic::Gatheral, Analytic::Integration::gaussLaguerre),
        analytic("OptimalCV, Laguerre", Analytic::OptimalCV, Analytic::Integration::gaussLaguerre),
        analytic("OptimalCV, trapezoid", Analytic::OptimalCV, Analytic::Integration::discreteTrapezoid),
        {candidate("ExponentialFittingHestonEngine", [](const Model& m) { return make_shared<ExponentialFittingHestonEngine>(m); })},
        {candidate("AnalyticHestonEngine default", [](const Model& m) { return make_shared<Analytic>(m); })}});
}

// Black-Scholes American puts, 4 maturities x 128 strikes (80 to 120); sigma = 25%, r = 5%, q = 1%.
void americanPuts() {
    const auto process = make_shared<BlackScholesMertonProcess>(
        quote(spot), flat(0.01), flat(0.05), Handle<BlackVolTermStructure>(make_shared<BlackConstantVol>(today, NullCalendar(), 0.25, dayCount)));
    Book book;
    for (int days : {91, 182, 365, 730})
        for (int k = 0; k < 128; ++k)
            book.push_back(make_shared<VanillaOption>(make_shared<PlainVanillaPayoff>(Option::Put, 80 + 40.0 * k / 127),
                                                      make_shared<AmericanExercise>(today, today + days)));
    auto candidate = [&](const string& name, ext::shared_ptr<QdFpIterationScheme> scheme) {
        return Candidate{"QdFpAmericanEngine " + name, [&, scheme] {
            const Engine engine = make_shared<QdFpAmericanEngine>(process, scheme);
            for (auto& option : book) option->setPricingEngine(engine);
        }};
    };
    vector<std::array<Size, 4>> settings;  // l, m, n, p of Andersen, Lake and Offengenden (2015)
    for (Size l : {3, 5, 7, 9, 13})
        for (Size m : {1, 2, 3, 4, 6})
            for (Size n : {3, 4, 5, 7, 9})
                for (Size p : {11, 15, 27, 41}) settings.push_back({l, m, n, p});
    auto cost = [](auto& s) { return s[0] * s[1] * s[2] + 10 * s[2] + s[3]; };
    std::stable_sort(settings.begin(), settings.end(), [&](auto& a, auto& b) { return cost(a) < cost(b); });
    Ladder legendre;
    for (auto [l, m, n, p] : settings)
        legendre.push_back(candidate("Legendre (" + to_string(l) + "," + to_string(m) + "," + to_string(n) + ")-" + to_string(p),
                                     make_shared<QdFpLegendreScheme>(l, m, n, p)));

    candidate("reference", QdFpAmericanEngine::highPrecisionScheme()).attach();
    race("american", book, prices(book), {
        legendre, {candidate("fast", QdFpAmericanEngine::fastScheme())}, {candidate("default", QdFpAmericanEngine::accurateScheme())}});
}

// The vols of the central model's grid, each within 1e-4 of 1 plus itself. It is given exact out-of-the-money prices, and
// spared those too small to have any digits.
void impliedVols() {
    struct Cell { Option::Type right; double strike, forward, price, rootTime, vol; };
    const auto model = make_shared<HestonModel>(make_shared<HestonProcess>(flat(0.03), flat(0.01), quote(spot), 0.04, 1.5, 0.04, 0.5, -0.7));
    const Engine engine = make_shared<ExponentialFittingHestonEngine>(model);
    vector<Cell> cells;
    for (int t = 0; t < 32; ++t)
        for (int k = 0; k < 128; ++k) {
            const Integer days = std::lround(36.5 + 1058.5 * t / 31);
            const double time = days / 365.0, strike = 60 + 100.0 * k / 127, forward = spot * std::exp(0.02 * time);
            const auto right = strike < forward ? Option::Put : Option::Call;
            VanillaOption option(make_shared<PlainVanillaPayoff>(right, strike), make_shared<EuropeanExercise>(today + days));
            option.setPricingEngine(engine);
            const double price = option.NPV() * std::exp(0.03 * time);
            if (price < 1e-8) continue;
            const double deviation = blackFormulaImpliedStdDev(right, strike, forward, price, 1, 0, Null<Real>(), 1e-12, 1000);
            cells.push_back({right, strike, forward, price, std::sqrt(time), deviation / std::sqrt(time)});
        }
    using Solver = std::function<double(const Cell&, double)>;
    const vector<std::pair<string, Solver>> solvers = {
        {"blackFormulaImpliedStdDev", [](const Cell& c, double accuracy) {
             return blackFormulaImpliedStdDev(c.right, c.strike, c.forward, c.price, 1, 0, Null<Real>(), accuracy, 1000); }},
        {"blackFormulaImpliedStdDevLiRS", [](const Cell& c, double accuracy) {
             return blackFormulaImpliedStdDevLiRS(c.right, c.strike, c.forward, c.price, 1, 0, Null<Real>(), 1, accuracy, 1000); }}};
    string fastest;
    double leastSeconds = INFINITY, itsError = 0;
    for (auto& [name, solve] : solvers)
        for (double accuracy = 1e-2; accuracy > 1e-9; accuracy /= 2) {
            double worst = 0;
            const double seconds = bestSeconds([&, &solve = solve] {
                for (auto& cell : cells) {
                    const double error = std::fabs(solve(cell, accuracy) / cell.rootTime - cell.vol) / (1 + cell.vol);
                    if (!(error <= worst)) worst = error;
                }
            }) / cells.size();
            if (!(worst <= 100 * tolerance)) continue;
            if (seconds < leastSeconds) std::tie(fastest, leastSeconds, itsError) = std::tuple(name, seconds, worst);
            break;
        }
    QL_REQUIRE(!fastest.empty(), "impliedVol: no solver met the tolerance");
    printf("  \"impliedVol\": {\"engine\": \"%s\", \"secondsPerPrice\": %.3e, \"maxVolError\": %.1e}\n", fastest.c_str(), leastSeconds, itsError);
}

int main(int count, char** arguments) {
    Settings::instance().evaluationDate() = today;
    printf("{\n  \"quantlib\": \"%s\",\n", QL_VERSION);
    if (count > 1 && string(arguments[1]) == "american") americanPuts();
    else if (count > 1 && string(arguments[1]) == "impliedVol") impliedVols();
    else hestonGrid();
    printf("}\n");
}

// What the QuantLib baselines share.
#pragma once

#include <ql/pricingengine.hpp>
#include <ql/quotes/simplequote.hpp>
#include <ql/termstructures/yield/flatforward.hpp>
#include <ql/time/daycounters/actual365fixed.hpp>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <ctime>
#include <functional>
#include <string>
#include <vector>

using namespace QuantLib;
using ext::make_shared;
using std::string;
using std::vector;

using Engine = ext::shared_ptr<PricingEngine>;

const Date today(5, July, 2002);
const Actual365Fixed dayCount;

Handle<Quote> quote(double x) { return Handle<Quote>(make_shared<SimpleQuote>(x)); }
Handle<YieldTermStructure> flat(double r) { return Handle<YieldTermStructure>(make_shared<FlatForward>(today, r, dayCount)); }

double bestSeconds(const std::function<void()>& work) {
    double best = INFINITY;
    for (int run = 0; run < 5; ++run) {
        const std::clock_t start = std::clock();
        work();
        best = std::min(best, double(std::clock() - start) / CLOCKS_PER_SEC);
    }
    return best;
}

// SPDX-License-Identifier: GPL-3.0-or-later
// Stands in for three radios' SoapySDR modules. It gives noise, and writes each setting to $CALLS.

#include <SoapySDR/Device.hpp>
#include <SoapySDR/Registry.hpp>
#include <chrono>
#include <cstdlib>
#include <fstream>
#include <random>
#include <thread>

namespace {

using SoapySDR::Kwargs;
using SoapySDR::Stream;

template <typename T>
void note(const std::string& name, const T& value) {
    std::ofstream(std::getenv("CALLS"), std::ios::app) << name << ' ' << value << '\n';
}

class Radio : public SoapySDR::Device {
public:
    std::vector<std::string> listAntennas(int, size_t) const override { return {"LNAH", "LNAW"}; }
    void setAntenna(int, size_t, const std::string& name) override { note("antenna", name); }
    void setGainMode(int, size_t, bool automatic) override { note("automatic", automatic); }
    void setGain(int, size_t, double value) override { note("gain", value); }
    void setGain(int, size_t, const std::string& name, double value) override { note(name, value); }
    void setBandwidth(int, size_t, double value) override { note("bandwidth", value); }
    void setSampleRate(int, size_t, double value) override { note("rate", rate_ = value); }
    double getSampleRate(int, size_t) const override { return rate_; }
    void setFrequency(int, size_t, double value, const Kwargs&) override {
        note("frequency", frequency_ = value);
    }
    double getFrequency(int, size_t) const override { return frequency_; }
    int activateStream(Stream*, int, long long, size_t) override { return 0; }
    int deactivateStream(Stream*, int, long long) override { return 0; }

    int readStream(Stream*, void* const* buffers, size_t count, int&, long long&, long) override {
        for (size_t n = 0; n < 2 * count; ++n) {
            static_cast<float*>(buffers[0])[n] = 0.1F * random_() / random_.max() - 0.05F;
        }
        std::this_thread::sleep_for(std::chrono::duration<double>(count / rate_));
        return static_cast<int>(count);
    }

private:
    double rate_ = 1e6, frequency_ = 0;
    std::minstd_rand random_;
};

SoapySDR::KwargsList find(const Kwargs&) {
    return {Kwargs{}};
}

SoapySDR::Device* make(const Kwargs& arguments) {
    note("open", SoapySDR::KwargsToString(arguments));
    return new Radio;
}

const SoapySDR::Registry pluto("plutosdr", find, make, SOAPY_SDR_ABI_VERSION);
const SoapySDR::Registry lime("lime", find, make, SOAPY_SDR_ABI_VERSION);
const SoapySDR::Registry sdrplay("sdrplay", find, make, SOAPY_SDR_ABI_VERSION);

}  // namespace

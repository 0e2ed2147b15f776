#include "thermometer.h"

#include "rom.h"
#include "units.h"

namespace {

// Outside these a sample is no temperature: 175 to -38 °C for the NTC, 2 to 155 °C for the LM35.
constexpr uint16_t kNtcLowest = 12, kNtcHighest = 995;
constexpr uint16_t kLm35Lowest = 4, kLm35Highest = 317;

// In sixteenths of a step, every 5 °C from -40: 16384 r / (1 + r), where r = exp(3950 (1/T - 1/298.15 K)).
const uint16_t kNtc[] IN_ROM = {
    15986, 15822, 15605, 15322, 14964, 14520, 13983, 13351, 12628, 11823, 10954, 10043, 9114, 8192, 7301,
    6458, 5677, 4965, 4326, 3760, 3262, 2828, 2452, 2127, 1847, 1606, 1399, 1221, 1068, 937,
    823, 726, 641, 568, 504, 448, 400, 358, 321, 288, 260, 234, 212, 192, 174};

int16_t tenths_c(Sensor sensor, uint16_t total, uint8_t count) {
  // The converter rounds down, so half a step is added.
  const uint16_t sixteenths = scaled(total, 16, count) + 8;
  if (sensor == Sensor::kLm35) return scaled(sixteenths, 5000, 16384);
  uint8_t place = 0;
  while (rom_word(kNtc + place + 1) > sixteenths) ++place;
  const uint16_t colder = rom_word(kNtc + place), span = colder - rom_word(kNtc + place + 1);
  const uint16_t part = scaled(colder - sixteenths, 50, span);
  return static_cast<int16_t>(place * 50 - 400 + static_cast<int16_t>(part));
}

}  // namespace

ONE_COPY void Thermometer::fit(Sensor sensor) {
  if (sensor == sensor_) return;
  sensor_ = sensor;
  reading_.kind = Temperature::kNone;
  sum_ = good_ = high_ = low_ = 0;
  if (sampled_) add(latest_);
}

void Thermometer::add(uint16_t sample) {
  latest_ = sample;
  sampled_ = true;
  if (sensor_ == Sensor::kNone) return;
  const bool ntc = sensor_ == Sensor::kNtc;
  if (sample > (ntc ? kNtcHighest : kLm35Highest)) {
    ++high_;
  } else if (sample < (ntc ? kNtcLowest : kLm35Lowest)) {
    ++low_;
  } else {
    ++good_;
    sum_ += sample;
  }
  const uint8_t wild = high_ + low_;
  // The first reading is of one sample, so that a start need not wait for it.
  if (good_ + wild < kSamples && reading_.kind != Temperature::kNone) return;
  // A few wild samples are spikes. A floating pin gives many.
  if (good_ >= 3 * wild) {
    reading_ = {Temperature::kValid, tenths_c(sensor_, sum_, good_)};
  } else {
    reading_ = {high_ >= low_ ? Temperature::kOpen : Temperature::kShort, 0};
  }
  sum_ = good_ = high_ = low_ = 0;
}

// What every part of the simulated rig shares: the scenario, the clock and chance.
#pragma once

#include <functional>
#include <map>
#include <random>
#include <string>
#include <unordered_map>
#include <utility>

constexpr double kStepS = 1e-3;  // Speeds hold for one step; edges fall anywhere within it.
constexpr double kForeverS = 1e9;

class World {
 public:
  explicit World(std::map<std::string, double> settings)
      : settings_(std::move(settings)), random_(static_cast<unsigned>(settings_.at("seed"))) {}

  // uno.py names every setting and holds its default. `key` must be a literal: it is looked up by its address.
  double operator[](const char* key) const {
    const double*& value = found_[key];
    if (!value) value = &settings_.at(key);
    return *value;
  }
  double at(const std::string& key) const { return settings_.at(key); }
  void set(const std::string& key, double value) { settings_.at(key) = value; }

  double now_s() const { return now_s_; }
  double next_s() const { return agenda_.begin()->first; }
  void after(double delay_s, std::function<void()> action) {
    agenda_.emplace(now_s_ + delay_s, std::move(action));
  }
  void run_next() {
    auto item = agenda_.extract(agenda_.begin());
    now_s_ = item.key();
    item.mapped()();
  }

  double uniform(double low, double high) { return std::uniform_real_distribution<>(low, high)(random_); }
  int integer(int low, int high) { return std::uniform_int_distribution<>(low, high)(random_); }
  double normal() { return std::normal_distribution<>()(random_); }

 private:
  std::map<std::string, double> settings_;
  mutable std::unordered_map<const char*, const double*> found_;
  std::mt19937 random_;
  std::multimap<double, std::function<void()>> agenda_;
  double now_s_ = 0;
};

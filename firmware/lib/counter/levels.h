// The lengths of the input's latest levels, oldest first, with the chatter on each edge taken out.
#pragma once

#include <stdint.h>

#include "units.h"

class Levels {
 public:
  void use(Ticks* storage, uint8_t room) {
    if (room != room_) clear();
    lengths_ = storage;
    room_ = room;
  }
  void add(Ticks length);
  void clear() { size_ = dropped_ = 0; }

  uint8_t size() const { return size_; }
  const Ticks* oldest() const { return lengths_; }
  Ticks operator[](uint8_t place) const { return lengths_[place]; }
  bool dropped() const { return dropped_; }  // Older levels than these, for want of room.
  bool nearly_full() const { return size_ >= room_ - room_ / 4; }

 private:
  Ticks sharpen_edge(Ticks length);
  void fill_cracks(Ticks length);
  void remove(uint8_t place, uint8_t count);

  Ticks* lengths_ = nullptr;
  uint8_t room_ = 0, size_ = 0;
  bool dropped_ = false;
};

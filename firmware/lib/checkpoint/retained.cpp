#include "retained.h"

#include "crc.h"
#include "rom.h"

namespace {

constexpr uint32_t kLayout = 0xB3030000UL;  // Change it whenever Record changes.

ONE_COPY uint32_t seal_of(const Record& record) { return kLayout | crc_of(&record, sizeof record, kCrcStart); }

// Keeps the compiler from moving stores across it.
inline void barrier() { __asm__ __volatile__("" ::: "memory"); }

}  // namespace

bool Retained::load() {
  if (saved_.seal == seal_of(saved_.record)) in_use_.record = saved_.record;
  else if (in_use_.seal == seal_of(in_use_.record)) save();
  else return false;
  return true;
}

void Retained::save() {
  in_use_.seal = seal_of(in_use_.record);
  barrier();
  saved_.seal = 0;
  barrier();
  saved_.record = in_use_.record;
  barrier();
  saved_.seal = in_use_.seal;
  barrier();
}

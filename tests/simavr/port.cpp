#include "port.h"

#include <fcntl.h>
#include <poll.h>
#include <pty.h>
#include <termios.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>
#include <tuple>
#include <utility>

void Port::plug(const std::string& link) {
  unplug();
  termios raw{};
  cfmakeraw(&raw);
  cfsetspeed(&raw, B115200);
  raw.c_cflag |= CREAD | CLOCAL;
  int slave;
  char name[64];
  if (openpty(&master_, &slave, name, &raw, nullptr) != 0 || symlink(name, link.c_str()) != 0)
    throw std::system_error(errno, std::generic_category(), link);
  link_ = link;
  fcntl(master_, F_SETFL, O_NONBLOCK);
  close(slave);  // From here on, POLLHUP means that no host has the port open.
}

void Port::unplug() {
  if (master_ < 0) return;
  unlink(link_.c_str());
  close(std::exchange(master_, -1));
  host_present_ = false;
}

double Port::baud() const {
  termios settings{};
  tcgetattr(master_, &settings);
  return cfgetospeed(&settings) == B57600 ? 57600 : 115200;
}

bool Port::exchange(const std::string& to_host, std::string& from_host) {
  if (master_ < 0) return false;
  pollfd state{master_, POLLIN, 0};
  poll(&state, 1, 0);
  char bytes[256];
  if ((state.revents & POLLIN) && from_host.size() < sizeof bytes) {
    const ssize_t count = read(master_, bytes, sizeof bytes);
    if (count > 0) from_host.append(bytes, count);
  }
  const bool was_present = std::exchange(host_present_, !(state.revents & POLLHUP));
  // What does not fit is lost, as on a wire.
  if (host_present_ && !to_host.empty()) std::ignore = write(master_, to_host.data(), to_host.size());
  return host_present_ && !was_present;
}

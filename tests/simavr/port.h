// The board's USB port: a pseudo-terminal behind a symbolic link.
#pragma once

#include <string>

class Port {
 public:
  ~Port() { unplug(); }

  void plug(const std::string& link);
  void unplug();
  double baud() const;  // As the host has set it: 57600, or else 115200.

  // Passes bytes both ways and never blocks. True if a host has opened the port since the last call.
  bool exchange(const std::string& to_host, std::string& from_host);

 private:
  int master_ = -1;
  bool host_present_ = false;
  std::string link_;
};

/* Preloaded ahead of the rig, this swallows the calls that carry data, so that
 * the cost of the rig's models stays out of the figures. It notes the time of
 * the latest one in the file $SINK_FILE, and takes $SINK_BYTE_NS over each byte. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <fcntl.h>
#include <linux/gpio.h>
#include <linux/spi/spidev.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

static volatile uint64_t *latest;
static uint64_t byte_ns;
static int (*next)(int, unsigned long, ...);

__attribute__((constructor)) static void start(void)
{
    int file = open(getenv("SINK_FILE"), O_RDWR);
    latest = mmap(NULL, sizeof *latest, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    if (latest == MAP_FAILED)
        abort();
    close(file);
    byte_ns = atol(getenv("SINK_BYTE_NS"));
    next = dlsym(RTLD_NEXT, "ioctl");
}

static uint64_t now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec * UINT64_C(1000000000) + time.tv_nsec;
}

int ioctl(int fd, unsigned long request, ...)
{
    va_list rest;
    va_start(rest, request);
    void *argument = va_arg(rest, void *);
    va_end(rest);

    if ((uint32_t)request == GPIO_V2_LINE_SET_VALUES_IOCTL)
        return 0;
    if (_IOC_TYPE(request) != SPI_IOC_MAGIC || _IOC_NR(request) != 0)
        return next(fd, request, argument);

    int bytes = _IOC_SIZE(request) / sizeof(struct spi_ioc_transfer);
    uint64_t handed = *latest = now();
    while (byte_ns && now() < handed + bytes * byte_ns)
        continue;
    return bytes;
}

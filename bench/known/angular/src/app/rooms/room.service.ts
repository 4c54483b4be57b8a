import { HttpClient, HttpErrorResponse } from '@angular/common/http';
import { Injectable, inject, signal } from '@angular/core';

export interface Room {
  id: string;
  name: string;
  seats: number;
  equipment?: string[];
}

@Injectable({ providedIn: 'root' })
export class RoomService {
  private readonly http = inject(HttpClient);
  readonly rooms = signal<Room[]>([]);
  readonly error = signal('');

  load(url: string): void {
    this.http.get<Room[]>(url).subscribe({
      next: (rooms) => this.rooms.set(rooms),
      error: ({ status }: HttpErrorResponse) =>
        this.error.set(`Rooms are unavailable (${status}).`),
    });
  }

  find(id: string): Room | undefined {
    return this.rooms().find((room) => room.id === id);
  }
}
